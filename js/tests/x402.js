// node x402.js DEVNET_JSON SLUICE [CHECK...] tests the package sluice-x402 on a devnet, where Alice buys from Bob.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import * as buying from "./x402/buying.js";
import { listen, startPaywall, stopAll } from "./x402/devnet.js";
import * as dishonest from "./x402/dishonest-sellers.js";
import * as formats from "./x402/formats.js";
import * as plugin from "./x402/plugin.js";
import * as sameAnswers from "./x402/same-answers.js";
import * as selling from "./x402/selling.js";

const only = process.argv.slice(4);
const failures = [];

async function run({ checks, reset }, ...given) {
  for (const check of checks.filter(({ name }) => only.length === 0 || only.includes(name))) {
    reset?.();
    await check(...given).catch((cause) => failures.push(new Error(check.name, { cause })));
  }
}

try {
  const service = await listen((request, response) => (request.url.startsWith("/shop/") ? buying : plugin).serve(request, response));
  const cases = await sameAnswers.startService();
  const paywalls = Promise.all([startPaywall(service, buying.ROUTES), startPaywall(cases)]);
  await run(formats);
  await run(dishonest);
  const [paywall, casesPaywall] = await paywalls;
  await run(plugin, `${paywall.url}/page`);
  await run(buying, `${paywall.url}/shop`);
  await run(sameAnswers, cases, casesPaywall.url);
  await run(selling);
  failures.forEach((failure) => console.error(inspect(failure, { depth: 6 })));
  assert.equal(failures.length, 0);
  assert.deepEqual(await paywall.stop(), [0, null]);
} finally {
  stopAll();
}
