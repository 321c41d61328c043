// The operator's pages: capital, books, refusals, pauses and bans, and webhooks.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { manage, search } from "./channels.js";
import { alice, assetId, bob, call, dana, hub } from "./devnet.js";
import { formatUnits, shorten } from "./sources.js";
import { assertFitsWidth, button, dialogOf, fill, heading, PHONE, press, region } from "./tabs.js";
import { see, seeProblem, until, visit } from "./tabs.js";

export async function capitalAndBooks(tabs) {
  const page = await tabs.open(hub, { viewport: PHONE });
  await page.getByRole("img", { name: /^Earnings by hour: .* TST in all/ }).waitFor();
  await page.getByLabel("Span").selectOption("30 days");
  await page.getByRole("img", { name: /^Volume .* by day: .* TST in all/ }).waitFor();

  await visit(page, "Capital");
  await page.getByRole("img", { name: /^Working [\d,.]+ TST, idle .* in the wallet/ }).waitFor();
  await see(region(page, "Wallet"), "TST");
  await assertFitsWidth(page);
  await press(page, "Set the budget");
  await fill(dialogOf(page), { Budget: "20001" });
  await press(page, "Review", "Apply", "Done");
  await page.getByRole("img", { name: /^Lent .* of 20,001 TST/ }).waitFor();

  await visit(page, "Books");
  await page.getByRole("img", { name: /^Fees earned: .*[1-9].* TST/ }).waitFor();
  await see(region(page, "Balance sheet"), /Net, before the chain's gas.*Gas0\.0\d+…? ETH/);
  const entryRows = region(page, "Entries").getByRole("listitem");
  await see(entryRows, /Deposit.*channel 0x.*transaction 0x/);
  await assertFitsWidth(page);
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Export CSV")]);
  const { entries } = await call(hub, "books_listEntries", { limit: 1 });
  const amount = formatUnits(entries[0].amount, 18).replaceAll(",", "");
  const [, first] = readFileSync(await file.path(), "utf8").split("\r\n");
  assert.ok(first.includes(`"${entries[0].credit}",${amount},`), first);
}

export async function pauseBanAndRefusals(tabs) {
  const customer = await dana();
  const id = customer.channelAddress;
  const page = await tabs.open(hub, { at: "Channels" });
  await search(page, shorten(customer.address));
  await manage(page, id);
  await press(dialogOf(page), "Pause", "Pause the channel", "Done");
  await see(region(page, "Balances"), "Paused");
  const { invoice } = await call(customer, "invoice_create", { assetId, amount: "1000" });
  await assert.rejects(call(alice, "pay_quote", { invoice }));
  await manage(page, id);
  await press(dialogOf(page), "Resume", "Resume the channel", "Done");

  await manage(page, id);
  await press(dialogOf(page), "Rebalance");
  await fill(dialogOf(page), { Amount: "0.1" });
  // The first choice may be a channel that another scenario is closing.
  const into = page.getByLabel("Into");
  const withBob = into.locator("option", { hasText: shorten(bob.address) });
  await into.selectOption(await withBob.getAttribute("value"));
  await press(page, "Review", "Move 0.1 TST");
  await seeProblem(page, /hub|route/);
  await page.keyboard.press("Escape");

  const [ban, unban] = ["Ban", "Unban"].map((verb) => `${verb} ${shorten(customer.address)}`);
  await visit(page, "Network");
  await press(page, ban, "Ban the peer", "Done");
  assert.deepEqual((await call(hub, "settings_get")).values.banned, [customer.address]);
  await press(region(page, "Banned"), unban);
  await press(page, "Lift the ban", "Done");
  await button(page, ban).waitFor();

  await visit(page, "Activity");
  await see(region(page, "Live payments"), new RegExp(`forwards? from ${shorten(bob.address)}`));
  await page.setViewportSize(PHONE);
  await visit(page, "Refusals");
  await page.getByRole("img", { name: /^Forwards and quotes .* by hour: \d+ refused/ }).waitFor();
  await see(region(page, "The costliest first"), /\d+ quotes?/);
  await assertFitsWidth(page);
}

export async function webhooks(tabs) {
  const deliveries = [];
  let status = 410;
  const server = createServer(async (request, response) => {
    deliveries.push({ headers: request.headers, body: await text(request) });
    response.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}/hook`;
  try {
    const page = await tabs.open(alice, { at: "Webhooks", viewport: PHONE });
    await press(page, "Add webhook");
    await fill(page, { URL: url, Events: "invoice.cancelled, alarm" });
    await press(page, "Add");
    const secret = await page.getByLabel("Secret", { exact: true }).inputValue();
    await press(page, "Done");

    const { lockHash } = await call(alice, "invoice_create", { assetId, amount: "1" });
    await call(alice, "invoice_cancel", { lockHash });
    await until(() => deliveries.length > 0, "a delivery");
    new Webhook(secret).verify(deliveries[0].body, deliveries[0].headers);
    await see(region(page, "Endpoints"), /Disabledwh_\w+.*410\. Run sluice webhook resume,/);
    await assertFitsWidth(page);
    status = 503;
    await press(page, `Resume ${url}`);
    await press(dialogOf(page), "Resume");
    await heading(page, /The webhook is resumed/);
    await press(page, "Done");
    await see(region(page, "Endpoints"), /Failing.*Waiting[1-9].*503/);
    await assertFitsWidth(page);
    await press(page, `Delete ${url}`);
    await see(dialogOf(page), "not yet delivered");
    await press(dialogOf(page), "Delete");
    await heading(page, /The webhook is deleted/);
    assert.deepEqual(await call(alice, "webhook_list"), []);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
