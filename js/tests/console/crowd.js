// A hub with very many channels and events, on a phone, and that hub when it hangs or is gone.
/* global document, window */
import assert from "node:assert/strict";
import { applyFees, search } from "./channels.js";
import { CrowdedHub, MARKUP } from "./crowded-hub.js";
import { call, hub } from "./devnet.js";
import { assertFitsWidth, button, dialogOf, heading, PHONE, press, region } from "./tabs.js";
import { see, visit } from "./tabs.js";

export async function hubWithManyChannels(tabs) {
  const { methods } = await call(hub, "token_getOwn");
  const crowd = new CrowdedHub(await call(hub, "node_info"), methods, 100_000);
  const page = await tabs.open(hub, { viewport: PHONE, crowd, expected: /ERR_FAILED/ });
  await see(page.getByRole("status", { name: "Alarms" }), MARKUP);
  await see(page.getByRole("main"), "100,000");
  await region(page, "Open channels").getByRole("img").first().waitFor();
  await assertFitsWidth(page);
  await visit(page, "Network");
  await see(region(page, "Peers"), MARKUP);
  await assertFitsWidth(page);
  assert.equal(await page.locator("#injected").count(), 0, "a peer's reason became markup");

  await selectWhileEventsPourIn(page, crowd);
  await setFeesOnMany(page, crowd);
  await page
    .getByLabel(/^Manage channel/)
    .first()
    .click();
  await press(page, "Force close", "Start the dispute");
  await page.getByLabel("without the other party").check();
  assert.equal(crowd.paramsOf("chan_dispute").length, 0, "a dispute began without consent");
  await press(page, "Start the dispute");
  await heading(page, "Channel");
  assert.equal(crowd.paramsOf("chan_dispute").length, 1);

  await offlineIsInView(page, crowd);
  assertBounded(crowd);
}

async function selectWhileEventsPourIn(page, crowd) {
  await visit(page, "Channels");
  await page.getByText("1–25 of 100,000").waitFor();
  await assertFitsWidth(page);
  await page.getByLabel("Select this page").check();
  await button(page, "Next").press("Enter");
  await page.getByText("26–50 of 100,000").waitFor();
  await page.locator("button:focus", { hasText: "Next" }).waitFor();
  const box = page.getByLabel(/^Select channel/).first();
  await box.press("Space");
  await page
    .getByRole("img", { name: /^Yours 0 TST/ })
    .nth(24)
    .waitFor();

  const [before, start] = [crowd.paramsOf("chan_getChannelState").length, performance.now()];
  crowd.forward(5_000);
  await page
    .getByRole("img", { name: /^Yours 5,000 TST/ })
    .first()
    .waitFor();
  const refreshes = (crowd.paramsOf("chan_getChannelState").length - before) / 25;
  assert.ok(refreshes <= 2 + (performance.now() - start) / 500, `${refreshes} refreshes`);
  await box.and(page.locator(":focus:checked")).waitFor();
  assert.equal(await page.getByRole("listitem").count(), 25);
}

async function setFeesOnMany(page, crowd) {
  async function setRate(scope) {
    await page.getByLabel(scope).check();
    await page.getByLabel("Rate", { exact: true }).fill("700");
    await page.keyboard.press("Enter");
  }
  await press(page, "Set fees");
  assert.ok(await page.getByLabel("All that match the filter (100,000)").isDisabled());
  await see(dialogOf(page), "at most 10,000 channels");
  await assertFitsWidth(page);
  await setRate("The default of an asset");
  await applyFees(page, "the whole node");

  await search(page, "0xa", "1–25 of 6,250");
  await see(page.getByRole("status"), "26 selected, 25 not shown");
  await press(page, "Set fees");
  await setRate("Those that are selected (26)");
  await see(dialogOf(page), "This also changes 25 channels that the list does not show now");
  const named = page.getByRole("list", { name: "Channels to change" }).getByRole("listitem");
  const ids = await named.evaluateAll((all) => all.map((item) => item.firstChild.title));
  await applyFees(page, "26 channels");
  assert.deepEqual(crowd.paramsOf("settings_set")[1].channelAddresses.toSorted(), ids.toSorted());

  await press(page, "Set fees");
  await setRate("All that match the filter (6,250)");
  await applyFees(page, "6,250 channels");
  assert.deepEqual(
    crowd.paramsOf("settings_set").map((set) => [set.channelAddresses?.length, set.values]),
    [undefined, 26, 6_250].map((count) => [count, { feePpm: 700 }]),
  );
}

async function offlineIsInView(page, crowd) {
  const health = page.getByRole("status", { name: "Health" });
  async function assertInView(banner) {
    const { y, height } = await banner.boundingBox();
    assert.ok(y >= 0 && y + height <= PHONE.height, "the user cannot see that the node is offline");
  }
  crowd.setHung(true);
  // It takes 5 seconds. A read would time out only after 45.
  await dialogOf(page).locator(".offline").waitFor({ timeout: 30_000 });
  await assertInView(dialogOf(page).locator(".offline"));
  await page.keyboard.press("Escape");
  await visit(page, "Activity");
  await page.evaluate(() => window.scrollTo(0, document.body.scrollHeight));
  await assertInView(page.getByRole("banner").getByRole("alert"));

  crowd.setDown(true);
  crowd.setHung(false);
  await see(region(page, "Live payments"), "Out of date");
  await see(health, "Offline");
  crowd.forward(1);
  crowd.setDown(false);
  await see(health, "1 alarm");
  await see(page.getByRole("listitem").first(), "5,001 forwards");
  assert.equal(await page.getByRole("listitem").count(), 100);
  await assertFitsWidth(page);
}

function assertBounded(crowd) {
  const long = crowd.paramsOf("chan_list").filter(({ limit }) => !(limit <= 25));
  assert.equal(long.length, 2, "only fees list over a page: to review, and to confirm");
  assert.ok(crowd.largestBatch <= 26, `a batch had ${crowd.largestBatch} calls`);
  const loaded = new Set(crowd.paramsOf("chan_getChannelState").map((it) => it.channelAddress));
  assert.ok(loaded.size <= 3 * 25, `three pages loaded ${loaded.size} channels`);
  assert.ok(crowd.paramsOf("peer_list").every(({ limit }) => limit <= 100));
}
