import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { browserTest, field, looksRight, press, project, sees, stored } from "./support.js";

const DESKTOP = { viewport: { width: 1280, height: 900 } };

/** The tables that scroll sideways, or stick out of the window. */
function tooWide(page) {
  const overflowing = (boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.parentElement?.id ?? "the page");
  return page.locator("html, .scroll, aside").evaluateAll(overflowing);
}

browserTest("a deadline, a diagnosis length and the proposed watchdog are set for many slaves", async (page) => {
  const slaves = [3, 4, 5, 9].map((address) => ({ address, input_bytes: 2 }));
  const address = await project("", JSON.stringify({ format: 1, name: "Many", bus: { baud: 1_500_000 }, masters: [{ address: 2, slaves }] }));
  await page.goto(`${address}/edit`);
  const box = page.getByRole("group", { name: "Set for many slaves" });
  await box.getByLabel("Diagnosis bytes").fill("20");
  await press(page, "Set");
  await sees(page, "Set 4 values");
  await box.getByLabel("Addresses").fill("3-5");
  await box.getByLabel("Deadline").fill("30");
  await page.keyboard.press("Enter");
  await sees(page, "Nothing was set");
  await box.getByLabel("Deadline").fill("30 ms");
  await page.keyboard.press("Enter");
  await sees(page, "Set 3 values");
  await looksRight(page);
  await box.getByLabel("Addresses").fill("");
  await box.getByRole("button", { name: /Use the proposed watchdog, \d+ ms/ }).click();
  await sees(page, "Set 4 values");
  const watchdog = await field(page, "masters[0].slaves[0].watchdog").inputValue();
  await page.locator(".outcome.good").waitFor();
  await press(page, "Save");
  await page.waitForURL(/report$/);
  const saved = (await stored(address)).plan.masters[0].slaves;
  assert.deepEqual(
    saved.map((slave) => [slave.diagnosis_bytes, slave.deadline, slave.watchdog]),
    ["30 ms", "30 ms", "30 ms", undefined].map((deadline) => [20, deadline, watchdog]),
  );
});

browserTest("folded bus parameters open when a change elsewhere makes one wrong", async (page) => {
  const masters = [{ address: 2, slaves: [{ address: 3, input_bytes: 2 }] }];
  const address = await project("", JSON.stringify({ format: 1, name: "Faster", bus: { baud: 1_500_000, slot_time: "300 tbit" }, masters }));
  await page.goto(`${address}/edit`);
  assert.equal(await field(page, "bus.slot_time").isVisible(), false);
  await field(page, "masters[0].slaves[0].max_tsdr").evaluate((input) => {
    input.value = "800 tbit";
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  await field(page, "bus.slot_time").waitFor();
});

browserTest("an imported bus takes the parameters of a new rate, and says so", async (page) => {
  await page.goto("/import");
  await field(page, "files").setInputFiles("server/tests/fixtures/oven.cfg");
  await press(page, "Import");
  await field(page, "bus.baud").selectOption({ label: "12 Mbit/s" });
  await sees(page, /the slot time goes from \d+ to 1000 tbit/);
  assert.equal(await field(page, "bus.slot_time").inputValue(), "");
  await looksRight(page);
  await press(page, "Save");
  await page.waitForURL(/report$/);
  const { plan } = await stored(new URL(page.url()).pathname.replace("/report", ""));
  assert.deepEqual([plan.bus.baud, plan.bus.slot_time, plan.bus.max_tsdr], [12_000_000, undefined, undefined]);
});

browserTest(
  "no table of an example scrolls sideways at 1280 px, with few columns or all",
  async (page) => {
    for (const example of readdirSync("examples")) {
      await page.goto(`${await project(example)}/edit`);
      await page.locator("details").evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)));
      assert.deepEqual(await tooWide(page), [], example);
      await page.locator(".unfold").evaluateAll((boxes) => boxes.forEach((box) => (box.checked = true)));
      assert.deepEqual(await tooWide(page), [], example);
    }
    await page.goto("/");
    assert.deepEqual(await tooWide(page), []);
  },
  DESKTOP,
);

browserTest(
  "no table scrolls sideways at 1280 px as the features are switched on",
  async (page) => {
    await page.goto("/projects/new?start=dp");
    for (const name of await page.locator(".features button").allInnerTexts()) {
      await press(page, name);
      await page.getByRole("button", { name, exact: true, pressed: true }).waitFor();
      assert.deepEqual(await tooWide(page), [], name);
    }
    await looksRight(page);
  },
  DESKTOP,
);
