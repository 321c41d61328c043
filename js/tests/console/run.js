// Drives the web console in one real browser, against a devnet that is up.
// Usage: node run.js PATH/TO/devnet.json DANAS_HOME BROWSER_PATH [SCENARIO...]
import assert from "node:assert/strict";
import { chromium } from "playwright-core";
import * as access from "./access.js";
import * as channels from "./channels.js";
import * as crowd from "./crowd.js";
import * as history from "./history.js";
import * as income from "./income.js";
import * as noGas from "./no-gas.js";
import * as operating from "./operating.js";
import * as paying from "./paying.js";
import * as selling from "./selling.js";
import { Tabs } from "./tabs.js";

const [executablePath, ...only] = process.argv.slice(4);
assert.ok(executablePath, "usage: node run.js devnet.json DANAS_HOME BROWSER_PATH [SCENARIO...]");

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});

async function runInTurn(...scenarios) {
  for (const scenario of scenarios.filter(({ name }) => only.length === 0 || only.includes(name))) {
    const tabs = new Tabs(browser);
    const start = performance.now();
    try {
      await scenario(tabs);
      tabs.assertNoFaults();
      console.log(`ok ${scenario.name} (${Math.round(performance.now() - start)} ms)`);
    } catch (error) {
      console.error(`FAILED ${scenario.name}:`, error, await tabs.describe());
      process.exitCode = 1;
    }
    await tabs.closeAll();
  }
}

async function betweenAliceAndBob() {
  await runInTurn(
    paying.invoiceByKeyboardAndPayOnce,
    selling.holdSettleAndRefund,
    selling.tipsAndCancelling,
    income.liveStream,
  );
  // The payments above could go through Alice's new channel, and upset its balances.
  await Promise.all([
    runInTurn(income.payoutThatWaits),
    runInTurn(channels.lifeOfAChannel, operating.capitalAndBooks),
  ]);
}

// The lines run side by side, and so fill the time that each waits for the chain.
await Promise.all([
  betweenAliceAndBob(),
  runInTurn(
    access.signingInAndOut,
    crowd.hubWithManyChannels,
    paying.invoiceFromAnotherChain,
    access.anotherSiteIsKeptOut,
    operating.webhooks,
    history.oneOrderAmongMany,
    noGas.feesAreShownFirst,
    operating.pauseBanAndRefusals,
    noGas.forceCloseWithNoGas,
  ),
]);
await browser.close();
