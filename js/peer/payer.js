// Pays an invoice whose payee has a channel with this peer's hub.
import { isDeepStrictEqual } from "node:util";
import { quoteDigest } from "./digests.js";
import { ensure, refusal } from "./failures.js";
import { isSignedBy } from "./keys.js";
import { PURPOSE_INVOICE } from "./messages.js";

/**
 * @import { Channel } from "./channel.js"
 * @import { Invoice } from "./invoice.js"
 * @import { Stop } from "./messages.js"
 */

const MILLION = 1_000_000n;

/**
 * @param {Channel} channel
 * @param {Invoice} invoice one that has not been tried before
 * @param {bigint} maxFee
 * @returns {Promise<bigint>} the fee, once the payment is co-signed
 */
export async function pay(channel, invoice, maxFee) {
  const { asset, amount, hash, payeeData } = invoice;
  ensure(isDeepStrictEqual(asset, channel.chain.asset), "the invoice is in another asset");
  ensure(invoice.hubs.includes(channel.hub), "the payee is at another hub");

  const payee = { node: invoice.payee, asset };
  const terms = await quote(channel, payee);
  const fee = terms.fee.flat + (amount * BigInt(terms.fee.ppm) + MILLION - 1n) / MILLION;
  ensure(fee <= maxFee, `the hub's fee of ${fee} is above ${maxFee}`);

  const now = await channel.chain.now();
  ensure(now <= invoice.expiry, "the invoice has expired");
  const { gapSeconds, longestLockSeconds } = terms;
  const payeeSeconds = Math.min(
    threeQuarters(longestLockSeconds),
    threeQuarters(channel.parameters.disputeTimeout) - gapSeconds,
  );
  ensure(payeeSeconds > invoice.margin, "no lock can last long enough for the payee's margin");

  const hop = { ...payee, amount, expiry: now + BigInt(payeeSeconds) };
  await channel.payLock(
    { asset: asset.token, amount: amount + fee, hash, expiry: hop.expiry + BigInt(gapSeconds) },
    { purpose: PURPOSE_INVOICE, route: [hop], payeeData },
  );
  return fee;
}

/**
 * @param {Channel} channel
 * @param {Stop} payee
 */
async function quote(channel, payee) {
  const hub = { node: channel.hub, asset: channel.chain.asset };
  const quoteRequest = { from: hub.asset, stops: [payee] };
  const answer = await channel.until(
    (message) => {
      const candidate = message?.quote ?? message?.quoteRefused;
      return isDeepStrictEqual(candidate?.request, quoteRequest) && candidate;
    },
    { quoteRequest },
  );
  if ("failure" in answer) {
    throw refusal("the hub gave no quote", answer.failure);
  }
  const [terms] = answer.terms;
  ensure(answer.terms.length === 1 && !terms.rate, "the quote is not for this route");
  const digest = quoteDigest(hub, payee, terms);
  ensure(isSignedBy(hub.node, digest, terms.signature), "the quote is forged");
  return terms;
}

/**
 * Leaves room for a payee whose view of the chain is some blocks behind.
 *
 * @param {number} seconds
 */
function threeQuarters(seconds) {
  return Math.floor((seconds * 3) / 4);
}
