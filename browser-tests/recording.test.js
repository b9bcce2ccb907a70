import assert from "node:assert/strict";
import { browserTest, field, follow, looksRight, press, project, sees } from "./support.js";

const SLAVES = [5, 6, 7];

/** @returns {Buffer} a pcap at 1.5 Mbit/s, in which slave 6 has 14 input bytes and one round has a GAP poll */
function recording() {
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const closed = (body) => [...body, body.reduce((sum, byte) => sum + byte) % 256, 0x16];
  const message = (head, size) => [0x68, size + 3, size + 3, 0x68, ...closed([...head, ...Array(size).fill(0)])];
  const parts = [words(0xa1b23c4d, 0x00040002, 0, 0, 65535, 257)];
  let bits = 0;
  const send = (frame, pause = 35) => {
    parts.push(words(0, Math.round((bits * 2000) / 3), frame.length, frame.length), Buffer.from(frame));
    bits += frame.length * 11 + pause;
  };
  for (let round = 0; round < 60; round++) {
    send([0xdc, 2, 2]);
    for (const slave of SLAVES) {
      send(message([slave, 2, round % 2 ? 0x7d : 0x5d], 12), 20 + ((round * slave) % 40));
      send(message([2, slave, 0x08], slave === 6 ? 14 : 12));
    }
    if (round === 30) send([0x10, ...closed([9, 2, 0x49])], 300);
  }
  return Buffer.concat(parts);
}

browserTest("a recording goes from upload to the timeline of its longest wait, and its cure is saved", async (page) => {
  const slaves = SLAVES.map((address) => ({ address, input_bytes: 12, output_bytes: 12, watchdog: "20 ms" }));
  const plan = { format: 1, name: "Line", bus: { baud: 1500000 }, masters: [{ address: 2, slaves }] };
  await page.goto(await project(undefined, JSON.stringify(plan)));
  await follow(page, "Recordings");
  await field(page, "file").setInputFiles({ name: "line.pcap", mimeType: "application/octet-stream", buffer: recording() });
  await looksRight(page);
  await press(page, "Compare with revision 1");
  await sees(page, "The bus does not keep to the plan");
  await sees(page, /Slave \d waits/);
  await looksRight(page);

  const start = await page.locator("#timeline").getAttribute("data-from");
  assert.ok(Number(start) > 30, "the timeline opens at the round with the GAP poll");
  await follow(page, "Zoom in");
  await page.locator(`#timeline:not([data-from="${start}"])`).waitFor();

  await press(page, "Amend the plan as revision 2");
  await sees(page, "The bus keeps to the plan");
});
