// A Java payer whose funds lie in two channels.
import assert from "node:assert/strict";
import { it } from "node:test";
import { alice, assetId, call, tst } from "../devnet.js";
import { cost, funded, payBob } from "../peers.js";

async function leaveAliceTwoChannelsOf(amount) {
  const [first] = await call(alice, "chan_getChannelStates");
  const at = first.assetIds.findIndex((one) => one.toLowerCase() === assetId);
  const surplus = BigInt(first.balances[at].amount[0]) - amount;
  await call(alice, "pay_send", { channelAddress: first.channelAddress, assetId, amount: surplus });
  const { channelAddress } = await call(alice, "chan_setup", { counterpartyIdentifier: first.bob });
  await call(alice, "chan_deposit", { channelAddress, assetId, amount });
}

export function paidInParts() {
  it("is paid in parts", async (test) => {
    const [{ peer }] = await Promise.all([funded(test), leaveAliceTwoChannelsOf(tst(12))]);
    await payBob(peer, 30);

    const bill = await peer.invoice("20 TST");
    const { status, parts, failure } = await call(alice, "pay_send", { invoice: bill.invoice });

    assert.deepEqual([status, parts.length], ["succeeded", 2], JSON.stringify(failure));
    assert.equal((await bill.paid).amount, String(tst(20)));
    const { payments } = await peer.history();
    assert.deepEqual(payments.map(cost), [tst(20), tst(30) + tst(0.03), tst(50)]);
  });
}
