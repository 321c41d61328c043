// The buyer's limits, against scripted sellers and payers that no real one would play.
import assert from "node:assert/strict";
import { Buyer, SluiceError } from "sluice-x402/buyer";

const URL = "http://seller.test/page";
const unit = { network: "eip155:1", asset: "0xa", symbol: "USDC", decimals: 6 };
const encode = (value) => btoa(JSON.stringify(value));
const word = (number) => `0x${number.toString(16).padStart(64, "0")}`;

export const checks = [
  aSellerThatClaimsMoreGetsNoTopUp,
  aSellerThatKeepsEndingTabsGetsFew,
  aSellerThatReturnsMostOfEachTabGetsTwo,
  endedTabsCountTowardTheCap,
  aRefundInAnotherAssetIsNotTheRest,
  anInvoiceMustKeepToTheOffer,
  aPaymentOfUnknownOutcomeIsNotMadeTwice,
  aRequestThatMayHaveArrivedIsNotRepeated,
  aChainOfRedirectsIsPaidTwiceAtMost,
  aFeeLimitIsNotMultipliedByATabsSize,
  theFeesOfRefundsDoNotUseUpTheCap,
  anEndlessAnswerToAMessageIsCutOff,
  aLateRestIsSeenByTheNextClose,
  aTotalFromBeforeARequestEndedIsAskedForAgain,
];

/** A metered route that costs 100. `script` may replace an invoice's terms, a refund's asset, a payment, a receipt or the seller's total, and delay what is sent. */
function market(script, limits) {
  const offer = { scheme: "sluice-tab", ...unit, amount: "100", payTo: "0xb", extra: { maxTab: "1000000", idleSeconds: 600, metered: true } };
  const state = { paid: 0n, tabs: [], orders: new Set(), vouchers: 0 };
  const payer = {
    termsOf: async (invoice) => ({ ...unit, payee: "0xb", amount: BigInt(invoice), lockHash: word(state.orders.size), hold: false, ...script.terms }),
    refunds: async () => [...state.orders].map((id, at) => ({ ...unit, ...script.refund, id, refundOf: word(at), amount: script.returns ?? state.tabs[at]?.returned })).filter(({ amount }) => amount),
    async pay(order) {
      if (!state.orders.has(order.paymentId)) {
        state.orders.add(order.paymentId);
        state.paid += order.amount;
        state.maxFee = order.maxFee;
        state.tabs.at(-1).paid += order.amount;
      }
      return script.outcome?.() ?? { preImage: word(1) };
    },
  };
  const seller = async (_, { headers }) => {
    const [message, payment] = ["Sluice-Tab-Message", "PAYMENT-SIGNATURE"].map((name) => JSON.parse(atob(new Headers(headers).get(name) ?? encode(null))));
    if (message?.action === "open") {
      state.tabs.push({ paid: 0n, charged: 0n, status: "open" });
    }
    const tab = state.tabs.at(-1);
    const charged = String(tab && script.claimsAll && state.vouchers > 0 ? tab.paid : (tab?.charged ?? 0n));
    if (message && script.body) {
      return new Response(script.body);
    } else if (message?.action === "close") {
      Object.assign(tab, { status: "closed", returned: ((tab.paid - tab.charged) * 99n) / 100n });
    }
    if (message) {
      tab.status = script.returns && tab.paid ? "closed" : tab.status;
      const tabId = word(state.tabs.length);
      return Response.json({ tabId, key: word(0), status: tab.status, paid: String(tab.paid), charged, invoice: message.amount, credited: true });
    }
    const required = { "PAYMENT-REQUIRED": encode({ resource: { url: URL }, accepts: [offer] }) };
    if (!payment) {
      return new Response(null, { status: 402, headers: required });
    }
    state.vouchers++;
    tab.charged += script.refusal ? 0n : 100n;
    const receipt = encode(script.refusal ? { success: false, errorReason: script.refusal } : { success: true, amount: "100", extra: { charged } });
    return new Response(null, { status: script.status ?? (script.refusal ? 402 : 200), headers: { ...required, "PAYMENT-RESPONSE": receipt, Location: URL } });
  };
  const transport = (url, init) => script.delay?.(new Headers(init.headers), () => seller(url, init)) ?? seller(url, init);
  return Object.assign(state, { buyer: new Buyer(payer, { unit, maxPrice: 100n, fetch: transport, seesRedirects: true, ...limits }) });
}

async function aSellerThatClaimsMoreGetsNoTopUp() {
  const state = market({ claimsAll: true });
  const outcomes = [];
  for (let i = 0; i < 5; i++) {
    outcomes.push(await state.buyer.fetch(URL).catch((error) => error));
    assert.ok(state.paid <= 1_000n + BigInt(state.vouchers) * 100n, "it holds at most the first tab above what the requests allowed");
  }
  assert.equal(outcomes[0].status, 200);
}

async function aSellerThatKeepsEndingTabsGetsFew() {
  const state = market({ refusal: "tab_closed" });
  await assert.rejects(state.buyer.fetch(URL), /refuses the tab with "tab_closed"/);
  for (let i = 0; i < 5; i++) {
    await assert.rejects(state.buyer.fetch(URL), /has 0.00297 USDC that is neither spent nor returned/);
  }
  assert.equal(state.paid, 3_000n);
}

async function aSellerThatReturnsMostOfEachTabGetsTwo() {
  const state = market({ returns: 900n });
  await assert.rejects(state.buyer.fetch(URL), { reason: "LIMIT_EXCEEDED" });
  assert.equal(state.orders.size, 2);
}

async function endedTabsCountTowardTheCap() {
  const state = market({ refusal: "tab_closed" }, { maxTab: 1_500n });
  for (let i = 0; i < 3; i++) {
    await assert.rejects(state.buyer.fetch(URL), SluiceError);
  }
  assert.equal(state.paid, 1_500n);
}

async function aRefundInAnotherAssetIsNotTheRest() {
  for (const refund of [{ asset: "0xc" }, { network: "eip155:2" }]) {
    const state = market({ returns: 1_000n, refund }, { maxTab: 1_500n });
    for (let i = 0; i < 3; i++) {
      await assert.rejects(state.buyer.fetch(URL), SluiceError);
    }
    assert.equal(state.paid, 1_500n);
  }
}

async function anInvoiceMustKeepToTheOffer() {
  for (const terms of [{ payee: "0xc" }, { asset: "0xc" }, { network: "eip155:2" }, { amount: 1_001n }, { amount: 0n }, { hold: true }]) {
    const state = market({ terms });
    await assert.rejects(state.buyer.fetch(URL), { reason: "INVALID_INVOICE" });
    assert.equal(state.paid, 0n);
  }
}

async function aPaymentOfUnknownOutcomeIsNotMadeTwice() {
  const script = { outcome: () => Promise.reject(new Error("no answer")) };
  const state = market(script);
  await assert.rejects(state.buyer.fetch(URL), /no answer/);
  await assert.rejects(state.buyer.fetch(URL), /no answer/);
  delete script.outcome;
  assert.equal((await state.buyer.fetch(URL)).status, 200);
  assert.equal(state.orders.size, 1);
}

async function aRequestThatMayHaveArrivedIsNotRepeated() {
  for (const method of ["POST", "GET"]) {
    const state = market({ refusal: "counter_used" });
    assert.equal((await state.buyer.fetch(URL, { method })).status, 402);
    assert.equal(state.vouchers, 1);
  }
}

async function aChainOfRedirectsIsPaidTwiceAtMost() {
  for (const refusal of [undefined, "counter_used"]) {
    const state = market({ status: 302, refusal });
    assert.equal((await state.buyer.fetch(URL)).status, 302);
    assert.equal(state.vouchers, 2);
  }
}

async function aFeeLimitIsNotMultipliedByATabsSize() {
  for (const [maxFee, forTheTab] of [[50n, 50n], [2n, 10n], [0n, 0n]]) {
    const state = market({}, { maxFee });
    await state.buyer.fetch(URL);
    assert.deepEqual([state.paid, state.maxFee], [1_000n, forTheTab]);
  }
}

async function theFeesOfRefundsDoNotUseUpTheCap() {
  const state = market({}, { maxTab: 1_000n });
  for (let i = 0; i < 3; i++) {
    assert.equal((await state.buyer.fetch(URL)).status, 200);
    assert.equal(await state.buyer.close(), 0n);
  }
  assert.equal(state.paid, 3_000n);
}

async function anEndlessAnswerToAMessageIsCutOff() {
  let parts = 0;
  const body = new ReadableStream({ pull: (out) => (++parts > 1_000 ? out.close() : out.enqueue(new Uint8Array(1_024))) });
  await assert.rejects(market({ body }).buyer.fetch(URL), /malformed answer/);
  assert.ok(parts < 100);
}

async function aLateRestIsSeenByTheNextClose() {
  const script = {};
  const state = market(script);
  await state.buyer.fetch(URL);
  script.delay = (_, send) => send().then(() => Promise.reject(new Error("the answer is lost")));
  assert.equal(await state.buyer.close(), 1_000n);
  delete script.delay;
  assert.equal(await state.buyer.close(), 0n);
}

/** The tab holds one price. The second request asks for its total before the first is charged, and hears after its end. */
async function aTotalFromBeforeARequestEndedIsAskedForAgain() {
  let onAsked;
  const asked = new Promise((resolve) => (onAsked = resolve));
  const delay = async (headers, send) => {
    const message = JSON.parse(atob(headers.get("Sluice-Tab-Message") ?? encode({})));
    await (headers.has("PAYMENT-SIGNATURE") && asked);
    const answer = await send();
    if (message.action === "status" && !message.lockHash) {
      onAsked();
      await Promise.race(requests);
    }
    return answer;
  };
  const state = market({ delay }, { maxTab: 100n });
  const requests = [state.buyer.fetch(URL), state.buyer.fetch(URL)];
  assert.deepEqual((await Promise.all(requests)).map(({ status }) => status), [200, 200]);
  assert.equal(state.paid, 200n);
}
