import { browserTest, field, follow, looksRight, press, sees } from "./support.js";

browserTest("a STEP 7 archive becomes a project and a report for each bus", async (page, context) => {
  await page.goto("/");
  await follow(page, "Import");
  await field(page, "files").setInputFiles("server/tests/fixtures/works.zip");
  await press(page, "Import");
  await field(page, "subnet").selectOption({ label: "“Filling” (4 stations)" });
  await sees(page, "“Planned” cannot be imported");
  await press(page, "Make a project of each");
  await sees(page, "Not imported");
  await looksRight(page);
  for (const name of ["Filling", "Packing"]) {
    const report = await context.newPage();
    await report.goto(await page.getByRole("link", { name, exact: true }).getAttribute("href"));
    await report.getByRole("heading", { name: `Works, ${name}` }).first().waitFor();
  }
});
