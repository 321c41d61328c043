// Other sites ask for payments: a checkout, priced pages, and a site that lies.
import assert from "node:assert/strict";
import { formatEther } from "viem";
import { bob, invoiceOfBob, tst, until } from "../peer/devnet.js";
import { balanceIs, button, clickToClose, fact, heading, look, walletUrl, windowFrom } from "./browser.js";
import { costOf, her, home, phone, statusAtBob } from "./newcomer.js";
import { paywallUrl, served, siteUrl } from "./site.js";

export async function shePaysACheckoutWhileTheWalletIsOpenInAnotherTab() {
  const order = await invoiceOfBob(tst(5), { memo: "<b>A bag of coffee</b>" });
  const checkout = await phone.context.newPage();
  await checkout.goto(order.checkoutUrl);
  await button(checkout, "Pay").waitFor();
  await look(checkout, "checkout");
  const wallet = await windowFrom(checkout, "Pay");
  await wallet.getByText("<b>A bag of coffee</b>").waitFor();
  assert.equal(await fact(wallet, "Asked by"), new URL(order.checkoutUrl).origin);
  assert.equal(await fact(wallet, /^To$/), bob.address.toLowerCase());
  await heading(home, "Open in another tab");
  await look(wallet, "check-pay");
  await clickToClose(wallet, /^Pay 5/);
  await checkout.getByText("The shop has your payment").waitFor();
  await balanceIs(home, (her.balance -= await costOf(5)));
  await checkout.close();
}

export async function sheBuysPricedPagesAndTheSecondOnAnAllowance() {
  const cost = await costOf(0.5);
  const page = await phone.context.newPage();
  // With no other tab open, the window alone must see each payment to its end.
  await home.goto("about:blank");
  await page.goto(`${await paywallUrl}/one`);
  await look(page, "price");
  const wallet = await windowFrom(page, "Pay");
  await wallet.getByLabel("Let this site take more without asking").check();
  await wallet.getByLabel("At most, in TST").fill("0.8");
  assert.equal(await fact(wallet, "Asked by"), await paywallUrl);
  await clickToClose(wallet, /^Pay 0.5/);
  await heading(page, "The article /one");

  await page.goto(`${await paywallUrl}/two?page=2`);
  const [unasked] = await Promise.all([page.waitForEvent("popup"), button(page, "Pay").click()]);
  await heading(page, "The article /two?page=2");
  await until(() => unasked.isClosed());

  await page.goto(`${await paywallUrl}/three`);
  await clickToClose(await windowFrom(page, "Pay"), "Cancel");
  await page.getByText("Nothing was paid").waitFor();
  assert.deepEqual(served.filter((url) => /^\/(one|two|three)/.test(url)), ["/one", "/two?page=2"]);
  await home.goto(walletUrl);
  await balanceIs(home, (her.balance -= 2n * cost));
  await page.close();
  return tst(0.8) - cost;
}

export async function anotherSiteGetsNeitherThatAllowanceNorAFrameNorASecondRequest(left) {
  const [small, large] = await Promise.all([invoiceOfBob(tst(0.1)), invoiceOfBob(tst(20))]);
  const site = await phone.context.newPage();
  await site.goto(`${siteUrl}/frame`);
  assert.ok(site.frames().every((frame) => frame.url() !== walletUrl));
  await site.frameLocator("iframe + iframe").getByText("does not work inside another page").waitFor();
  await site.goto(`${siteUrl}/site`);
  const lies = { invoice: small.invoice, amount: "1", origin: await paywallUrl };
  await site.evaluate((request) => {
    globalThis.request = request;
    globalThis.addEventListener("message", ({ source }) => (globalThis.wallet = source));
  }, lies);
  const wallet = await windowFrom(site, "Ask");
  await button(wallet, /^Pay 0.1/).waitFor();
  await site.evaluate(`wallet.postMessage({ sluice: "pay", invoice: "${large.invoice}" }, "*")`);
  await site.evaluate(`void (wallet.location = "${walletUrl}#pay=${large.invoice}")`);
  await wallet.waitForURL(/#pay=/);
  assert.equal(await fact(wallet, "Asked by"), siteUrl);
  assert.match(await fact(wallet, "Total"), /^0\.1/);
  await clickToClose(wallet, "Cancel");
  assert.deepEqual(await site.evaluate("result"), { status: "declined" });
  assert.deepEqual([await statusAtBob(small), await statusAtBob(large)], ["open", "open"]);
  await site.close();

  await home.getByRole("link", { name: "Settings" }).click();
  await home.getByText(`${await paywallUrl} may take ${formatEther(left)} TST more`).waitFor();
  await look(home, "settings");
  await button(home, "End this allowance").click();
  await home.getByText("Every site has to ask you").waitFor();
  await button(home, "Back").click();
}
