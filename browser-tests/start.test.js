import assert from "node:assert/strict";
import { resolve } from "node:path";
import { browserTest, field, follow, looksRight, press, sees, stored } from "./support.js";

const SLAVE = "masters[0].slaves[0]";

/** Drags a file in from outside the browser, as a file manager does. */
async function drop(page, path) {
  await page.locator(".drop-hint").waitFor();
  const session = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 300, data: { items: [], files: [resolve(path)], dragOperationsMask: 1 } };
  for (const type of ["dragEnter", "dragOver"]) await session.send("Input.dispatchDragEvent", { type, ...drag });
  await page.locator(".drop.ready").waitFor();
  await session.send("Input.dispatchDragEvent", { type: "drop", ...drag });
}

async function save(page) {
  await press(page, "Save");
  await page.waitForURL(/report$/);
  return (await stored(new URL(page.url()).pathname.replace("/report", ""))).plan;
}

browserTest("a dropped file opens in the editor, with its bus parameters folded", async (page) => {
  await page.goto("/");
  await looksRight(page);
  await drop(page, "server/tests/fixtures");
  await sees(page, "A folder cannot be dropped");
  await drop(page, "server/tests/fixtures/oven.cfg");
  await sees(page, "Imported, not saved yet");
  const slotTime = field(page, "bus.slot_time");
  assert.equal(await slotTime.isVisible(), false);
  const imported = await slotTime.inputValue();
  assert.match(imported, /tbit/);
  await looksRight(page);
  assert.equal((await save(page)).bus.slot_time, imported);
});

browserTest("a file is chosen on the start page", async (page) => {
  await page.goto("/projects/new");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByLabel("Files").click()]);
  await chooser.setFiles("examples/bottling-line.yaml");
  await press(page, "Import");
  await sees(page, "Imported, not saved yet");
  assert.equal(await field(page, "name").inputValue(), "Bottling line with two masters");
});

browserTest("a new DP line turns green only once it has data and a limit", async (page) => {
  await page.goto("/");
  await follow(page, "New plan");
  await follow(page, "A new DP line");
  await page.locator(".outcome.neutral", { hasText: "no data" }).waitFor();
  await page.getByLabel("Baud rate", { exact: true }).selectOption({ label: "500 kbit/s" });
  await field(page, `${SLAVE}.input_bytes`).fill("4");
  await page.locator(".outcome.neutral", { hasText: "No deadline or watchdog" }).waitFor();
  await field(page, `${SLAVE}.watchdog`).fill("200 ms");
  await page.locator(".outcome.good").waitFor();
  await press(page, "Add a panel");
  await sees(page, "Master 1 Panel");
  await page.getByLabel("Tags per update").fill("100");
  await page.getByLabel("Update period").last().fill("500 ms");
  await looksRight(page);
  const { bus, masters } = await save(page);
  assert.equal(bus.baud, 500_000);
  assert.deepEqual(masters.find(({ kind }) => kind === "panel"), {
    address: 1, name: "Panel", kind: "panel", update_bytes: 2000, update_period: "500 ms",
  });
  await page.locator(".verdict.good").waitFor();
  await follow(page, "Projects");
  await page.getByRole("row", { name: /New DP line ✓ holds/ }).waitFor();
});

browserTest("one click says that every frame needs its retries, and typed noise turns the switch off", async (page) => {
  await page.goto("/projects/new?start=dp");
  await sees(page, "at most one damaged frame a second");
  await press(page, "Every frame needs its retries");
  await sees(page, "lets every frame fail");
  await page.getByRole("heading", { name: "Transient faults" }).click();
  await field(page, "faults.bit_error_interval").fill("50 ms");
  await page.getByRole("button", { name: "One a second", disabled: true }).waitFor();
  await field(page, "faults.bit_error_interval").fill("");
  await page.getByRole("button", { name: "Every frame needs its retries", pressed: true }).waitFor();
  assert.equal((await save(page)).faults, undefined);
});

browserTest("a PA segment is checked against its supply", async (page) => {
  await page.goto("/projects/new");
  await follow(page, "A PA segment");
  await field(page, "segments[0].supply_milliamps").fill("10");
  await field(page, `${SLAVE}.input_bytes`).fill("5");
  await field(page, `${SLAVE}.milliamps`).fill("14");
  await page.locator(".outcome.bad").waitFor();
  await field(page, "segments[0].supply_milliamps").fill("400");
  await field(page, `${SLAVE}.deadline`).fill("2 s");
  await page.locator(".outcome.good").waitFor();
  await looksRight(page);
  const { bus, segments } = await save(page);
  assert.deepEqual([bus.baud, segments[0].supply_milliamps], [31_250, 400]);
});

browserTest("the start page leads back to a new plan that was not saved", async (page) => {
  await page.goto("/projects/new?start=pa");
  await field(page, "name").fill("Half-typed");
  await follow(page, "New plan");
  await follow(page, "Open the editor to restore it.");
  await press(page, "Restore them");
  await page.locator('[name="name"][value="Half-typed"]').waitFor();
  assert.equal(await field(page, "bus.baud").inputValue(), "31250");
});
