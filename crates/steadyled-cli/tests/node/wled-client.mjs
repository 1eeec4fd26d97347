// Reads and drives a controller of 12 LEDs with npm's `wled-client`: wled-client.mjs PORT.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { WLEDClient } from "wled-client";

/** Long, because it only bounds a failing test on a busy machine. */
const PATIENCE_MS = 60_000;

const [host, port] = ["127.0.0.1", Number(process.argv[2])];
const wled = new WLEDClient({ host, port, immediate: false, websocket: { reconnect: false } });

/** @type {(read: () => unknown, wanted: unknown) => Promise<void>} */
const until = async (read, wanted) => {
  const deadline = Date.now() + PATIENCE_MS;
  while (!isDeepStrictEqual(await read(), wanted)) {
    if (Date.now() > deadline) assert.deepEqual(await read(), wanted);
    await sleep(20);
  }
};

/** @type {(...runs: [string, number][]) => Promise<void>} Waits for runs of colours on the virtual strip. */
const shows = (...runs) => until(
  async () => (await wled.JSONAPI.getLive({ timeout: PATIENCE_MS })).leds,
  runs.flatMap(([color, count]) => Array(count).fill(color)),
);

// The client's start hides a failure of either transport, so each is awaited here.
await Promise.all([wled.refreshContext(), wled.connect()]);
assert.equal(wled.info.leds.count, 12);
assert.equal(wled.config.hardware.led.instances[0].length, 12);
assert.equal(wled.effects[0], "Solid");

// These go down the WebSocket, and the client's state changes only with the news that comes back.
await wled.setBrightness(255);
await wled.setColor([255, 0, 0]);
await wled.setSecondaryColor([0, 9, 0]);
await until(() => wled.state.segments[0].colors.slice(0, 2), [[255, 0, 0], [0, 9, 0]]);
await wled.updateSegment(0, { stop: 4 });
await until(() => wled.state.segments[0].length, 4);
await wled.createSegment({ start: 4, stop: 12, colors: [[0, 0, 255]] });
await shows(["FF0000", 4], ["0000FF", 8]);

await wled.saveStateAsPreset(5, { name: "Two" });
await wled.deleteSegment(1);
await shows(["FF0000", 4], ["000000", 8]);
await wled.refreshPresets();
assert.equal(wled.getPreset(5).name, "Two");
await wled.setPreset(5);
await shows(["FF0000", 4], ["0000FF", 8]);
await wled.deletePreset(5);
await until(async () => Object.keys(await wled.JSONAPI.getPresets()), ["0"]);

await wled.nightlight.enable(30);
await until(() => [wled.state.nightlight.on, wled.state.nightlight.duration], [true, 30]);

/** @type {Uint8Array[]} */
let preview = [];
wled.on("live:leds", (/** @type {Uint8Array[]} */ leds) => (preview = leds));
await wled.startLEDStream();
await until(() => [preview.length, ...preview[0] ?? []], [12, 255, 0, 0]);

await wled.turnOff({ method: "json", timeout: PATIENCE_MS });
assert.equal(wled.state.on, false);
await shows(["000000", 12]);
wled.disconnect();
