import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { browserTest, field, follow, press, project, sees, seesReport, stored, world } from "./support.js";

const SLAVES = "masters[0].slaves";
const hasFocus = (page, path) => page.waitForFunction((id) => document.activeElement.id === id, path);

browserTest("a first visit gets from an example to its report", async (page) => {
  await page.goto("/");
  await press(page, "Bottling line with two masters");
  await seesReport(page, "good");
  await sees(page, "55300 bit times");
  await page.getByText("The worst case of each slave").click();
  await follow(page, "Lift axis");
  await sees(page, "The worst run found for “Lift axis”");
});

browserTest("errors and the verdict follow the typing, and a cure is one click", async (page) => {
  const address = await project();
  await page.goto(`${address}/edit`);
  const deadline = field(page, `${SLAVES}[1].deadline`);
  await deadline.fill("7");
  await page.locator("td .mistake", { hasText: "needs a unit" }).waitFor();
  await press(page, "Save");
  await sees(page, "Not saved.");
  assert.equal(await deadline.inputValue(), "7");
  await deadline.fill("7 ms");
  await page.locator(".outcome.bad", { hasText: "This bus can fail" }).waitFor();
  assert.equal(await page.locator(".mistake").count(), 0);
  await press(page, "Try the cure");
  await page.locator(".outcome.good").waitFor();
  assert.equal((await stored(address)).revision, 1);
  await page.keyboard.press("Control+s");
  await seesReport(page, "good");
  assert.ok(parseFloat((await stored(address)).plan.masters[0].slaves[1].deadline) > 7);
});

browserTest("rows are duplicated, removed and put back from the keyboard", async (page) => {
  await page.goto("/projects/new?start=dp");
  await field(page, "copies").fill("16");
  await field(page, `${SLAVES}[0].name`).fill("Drive 1");
  await page.keyboard.press("Control+d");
  await hasFocus(page, `${SLAVES}[1].address`);
  assert.equal(await field(page, `${SLAVES}[16].name`).inputValue(), "Drive 17");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Alt+Delete");
  await field(page, `${SLAVES}[16].name`).waitFor({ state: "detached" });
  assert.equal(await field(page, `${SLAVES}[2].name`).inputValue(), "Drive 4");
  await press(page, "Undo remove");
  await field(page, `${SLAVES}[16].name`).press("Enter");
  await hasFocus(page, `${SLAVES}[17].address`);
  assert.equal(await field(page, `${SLAVES}[2].name`).inputValue(), "Drive 3");
});

browserTest("cells are pasted from a spreadsheet", async (page, context) => {
  await context.grantPermissions(["clipboard-write"]);
  await page.goto("/projects/new?start=dp");
  const paste = async (path, text) => {
    await page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await field(page, path).press("Control+v");
  };
  await paste(`${SLAVES}[0].address`, "Name\tAddress\tDeadline (ms)\tInput bytes\r\nPump\t7\t12,5\t2\r\nValve\t8\t20\t2\r\n");
  await hasFocus(page, `${SLAVES}[1].address`);
  await paste(`${SLAVES}[1].input_bytes`, "4\t6\n");
  await page.locator(`[name="${SLAVES}[1].output_bytes"][value="6"]`).waitFor();
  await press(page, "Save");
  await seesReport(page, "good");
  assert.deepEqual((await stored(new URL(page.url()).pathname.replace("/report", ""))).plan.masters[0].slaves, [
    { address: 7, name: "Pump", input_bytes: 2, deadline: "12.5 ms" },
    { address: 8, name: "Valve", input_bytes: 4, output_bytes: 6, deadline: "20 ms" },
  ]);
});

browserTest("leaving the page loses nothing", async (page) => {
  const address = await project();
  await page.goto(`${address}/edit`);
  await field(page, "name").fill("Half-typed");
  await follow(page, "Report");
  await follow(page, "Edit");
  await press(page, "Restore them");
  await page.locator('[name="name"][value="Half-typed"]').waitFor();
  await press(page, "Save");
  await seesReport(page, "good");
  await follow(page, "Edit");
  await sees(page, "Keys");
  assert.equal(await page.getByText("unsaved changes").count(), 0);
});

browserTest("a save conflict shows their changes and keeps both", async (page, context) => {
  const address = await project();
  const other = await context.newPage();
  await Promise.all([page, other].map((tab) => tab.goto(`${address}/edit`)));
  await field(other, `${SLAVES}[0].deadline`).fill("26 ms");
  await press(other, "Save");
  await seesReport(other, "good");
  await field(page, `${SLAVES}[2].deadline`).fill("27 ms");
  await press(page, "Save");
  await sees(page, "master 2, slave 10, deadline");
  await press(page, "Save");
  await seesReport(page, "good");
  assert.deepEqual((await stored(address)).plan.masters[0].slaves.slice(0, 3).map((slave) => slave.deadline), ["26 ms", "20 ms", "27 ms"]);
});

browserTest("an import asks for the subnet, and a device is added from its GSD file", async (page) => {
  await page.goto("/devices");
  await field(page, "files").setInputFiles("server/tests/fixtures/terminal.gsd");
  await press(page, "Add");
  await sees(page, "Read 1 GSD file");
  await follow(page, "Import");
  await field(page, "files").setInputFiles("server/tests/fixtures/press.cfg");
  await press(page, "Import");
  await field(page, "subnet").selectOption("Hall");
  await press(page, "Go on");
  await press(page, "Add from the catalogue");
  await press(page, "Müller; Söhne Terminal 16");
  await page.getByLabel("8 in, 2 words out").fill("3");
  await press(page, "Add this slave");
  await sees(page, "the device takes at most 3");
  await page.getByLabel("8 in, 2 words out").fill("2");
  await press(page, "Add this slave");
  await hasFocus(page, `${SLAVES}[3].address`);
  await press(page, "Device of slave 1");
  await press(page, "Müller; Söhne Terminal 16");
  await press(page, "Take this device");
  await hasFocus(page, `${SLAVES}[0].diagnosis_bytes`);
  assert.equal(await field(page, `${SLAVES}[0].device`).inputValue(), "Müller; Söhne Terminal 16");
  await press(page, "Save");
  await sees(page, "Keep the installed TTR");
  await page.getByText("The worst case of each slave").click();
  await page.getByRole("link", { name: "Terminal 16 (3)" }).waitFor();
});

browserTest("revisions are compared and restored, and a deleted project comes back", async (page) => {
  const address = await project("six-masters.yaml");
  await page.goto(`${address}/edit`);
  await press(page, "YAML");
  await field(page, "source").fill((await field(page, "source").inputValue()).replace("bus:", "bus:\n  ttr: 20 ms"));
  await field(page, "note").fill("Longer rotation");
  await press(page, "Save");
  await seesReport(page, "bad");
  await follow(page, "History");
  await sees(page, "Longer rotation");
  await press(page, "Compare");
  await page.getByRole("row", { name: "bus, ttr not there 20 ms" }).waitFor();
  await page.getByRole("row", { name: /^4: h1 12.500 −/ }).waitFor();
  await press(page, "Restore");
  await seesReport(page, "good");
  await follow(page, "History");
  await press(page, "Delete this project");
  await press(page, "Bring back");
  await sees(page, "Revision 3, saved");
});

browserTest("a link shows one frozen report until it is revoked, and the file stands alone", async (page, context) => {
  await page.goto(`${await project()}/share`);
  await press(page, "Make a link");
  const reader = await context.newPage();
  await reader.goto(await page.locator("#link").inputValue());
  await seesReport(reader, "good");
  assert.equal(await reader.locator('a:not([href^="#"], [href^="/manual"]), form').count(), 0);
  await press(page, "Revoke");
  await page.getByRole("button", { name: "Revoke" }).waitFor({ state: "detached" });
  assert.equal((await reader.reload()).status(), 404);

  const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "The report as one HTML file")]);
  const file = join(world.folder, "report.html");
  await download.saveAs(file);
  const requests = [];
  reader.on("request", (request) => requests.push(request.url()));
  await reader.goto(pathToFileURL(file).href);
  assert.equal(await reader.locator(".verdict").evaluate((verdict) => getComputedStyle(verdict).borderLeftWidth), "4px");
  assert.equal(requests.length, 1);
});

browserTest("the timeline zooms, pans and explains a late token", async (page) => {
  await page.goto(`${await project("six-masters.yaml")}/timeline`);
  const span = () => page.locator("#timeline").evaluate(({ dataset }) => [Number(dataset.from), Number(dataset.to)]);
  const after = async (move) => {
    const before = await page.locator("#timeline").elementHandle();
    await move();
    await before.waitForElementState("hidden");
    return span();
  };
  await page.locator("g[tabindex]:has(.late)").first().focus();
  await page.locator("#details", { hasText: /T_RR .* T_TH .* The token is late.*held it longest/ }).waitFor();
  const [from, to] = await span();
  const zoomed = await after(() => page.keyboard.press("+"));
  assert.ok(Math.abs(zoomed[1] - zoomed[0] - (to - from) / 2) < 0.01);
  const box = await page.locator("#timeline svg").boundingBox();
  const dragged = await after(async () => {
    await page.mouse.move(box.x + 700, box.y + 100);
    await page.mouse.down();
    await page.mouse.move(box.x + 600, box.y + 100);
    await page.mouse.up();
  });
  assert.ok(dragged[0] > zoomed[0]);
});

browserTest(
  "a plan can be edited without JavaScript",
  async (page) => {
    await page.goto("/projects/new?start=dp");
    await field(page, `${SLAVES}[0].deadline`).fill("5");
    await field(page, `${SLAVES}[0].input_bytes`).fill("2");
    await page.getByText("Other traffic").click();
    await press(page, "Add stream");
    await page.locator("td .mistake", { hasText: "needs a unit" }).waitFor();
    await field(page, `${SLAVES}[0].deadline`).fill("15 ms");
    await page.getByText("Paste rows from a spreadsheet").first().click();
    await field(page, `paste.${SLAVES}`).fill("9\tPasted\t2\t2\t18 ms");
    await press(page, "Add these rows");
    await page.locator(".outcome.good").waitFor();
    await press(page, "Save");
    await seesReport(page, "good");
    await page.getByText("The worst case of each slave").click();
    await page.getByRole("link", { name: "Pasted" }).waitFor();
  },
  { javaScriptEnabled: false },
);
