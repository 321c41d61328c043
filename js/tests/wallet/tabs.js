// Two tabs never sign for one channel.
import assert from "node:assert/strict";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { invoiceOfBob, tst } from "../peer/devnet.js";
import { balanceIs, button, heading, look, walletUrl } from "./browser.js";
import { costOf, her, home, phone, statusAtBob } from "./newcomer.js";
import { siteUrl } from "./site.js";

// Keeps count of the open writes, from the tab's first page on.
await home.addInitScript(() => {
  const { prototype } = globalThis.IDBDatabase;
  const begin = prototype.transaction;
  globalThis.transactions = new Set();
  prototype.transaction = function (...terms) {
    const transaction = begin.apply(this, terms);
    globalThis.transactions.add(transaction);
    for (const end of ["complete", "abort"]) {
      transaction.addEventListener(end, () => globalThis.transactions.delete(transaction));
    }
    return transaction;
  };
});

/** The first tab is suspended, as on a phone, and wakes with an old state and a payment to make. */
export async function aTabThatHasLostItsTurnSignsNothing() {
  const [first, second] = await Promise.all([invoiceOfBob(tst(1)), invoiceOfBob(tst(3))]);
  await button(home, "Pay").click();
  await home.getByLabel("Invoice or address").fill(` ${first.invoice}\n`);
  await button(home, "Continue").click();
  await home.locator("button[aria-disabled=false]", { hasText: "Pay 1" }).waitFor();
  const inspector = await phone.context.newCDPSession(home);
  await inspector.send("Debugger.enable");
  const paused = once(inspector, "Debugger.paused");
  // Between two writes, since the debugger would keep one open for ever.
  const woken = home.evaluate(`(async () => {
    while (transactions.size > 0) await new Promise((resolve) => setTimeout(resolve));
    debugger;
    document.querySelector("form").requestSubmit();
  })()`);
  await paused;

  const other = await phone.context.newPage();
  await other.goto(`${walletUrl}#pay=${second.invoice}`);
  await button(other, /^Pay 3/).click();
  await heading(other, "Paid 3 TST");
  await inspector.detach();
  await woken;
  await heading(home, "Open in another tab");
  await button(home, "Use it here").click();
  await heading(other, "Open in another tab");
  await button(home, "Cancel").click();
  await balanceIs(home, (her.balance -= await costOf(3)));
  assert.equal(await statusAtBob(first), "open");
  await other.close();
  await look(home, "home");
}

export async function theStoreTakesWritesFromOneTabAtATime() {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL("../../peer/src/store/browser-store.ts", import.meta.url))],
    bundle: true,
    write: false,
    globalName: "stores",
  });
  const [one, other] = [await phone.context.newPage(), await phone.context.newPage()];
  for (const tab of [one, other]) {
    await tab.goto(`${siteUrl}/site`);
    await tab.addScriptTag({ content: outputFiles[0].text });
  }
  const outcome = (tab, code) => tab.evaluate(`${code}.then(() => "ok", (error) => error.reason)`);
  const open = (tab, takeOver) =>
    outcome(tab, `stores.openBrowserStore("test", ${takeOver}).then((it) => (window.store = it))`);
  const write = (tab, version) => outcome(tab, `store.write(new Map([["version", ${version}]]))`);
  assert.deepEqual([await open(one, false), await write(one, 1)], ["ok", "ok"]);
  assert.equal(await open(other, false), "HOME_IN_USE");
  assert.deepEqual([await open(other, true), await write(one, 2)], ["ok", "HOME_IN_USE"]);
  assert.equal(await other.evaluate(`store.get("version")`), 1);
  await Promise.all([one.close(), other.close()]);
}
