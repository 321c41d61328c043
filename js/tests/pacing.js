// The console's reads of the chain, over a day in which its page stays open.
import assert from "node:assert/strict";
import { sparingly } from "../console/pacing.js";

const REFRESH_MS = 5_000;
let now = 1e12;
Date.now = () => now;

let reads = 0;
let balance = "0";
const read = sparingly(async () => {
  reads++;
  return { balance };
});

for (const end = now + 24 * 3_600_000; now < end; now += REFRESH_MS) {
  await read();
}
assert.ok(reads < 90, `${reads} reads`);

balance = "1";
now += 60_000;
assert.deepEqual(await read(), { balance: "1" }, "a user who comes back sees the chain as it is");

balance = "2";
now += REFRESH_MS;
assert.deepEqual(await read(), { balance: "2" }, "after a change the page follows closely");
