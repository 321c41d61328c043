import { isSameAddress, unitsIn } from "../formats/amounts.js";
import { decodeHeader, isBytes32, RECEIPT, REQUIRED, SINGLE_SCHEME, TAB_SCHEME } from "../formats/headers.js";

/**
 * @typedef {import("../formats/headers.js").Offer} Offer
 * @typedef {import("../formats/headers.js").Receipt} Receipt
 * @typedef {{single?: Offer, tab?: Offer, price: bigint, resource?: {url?: unknown}}} Offers
 */

/** A body this short ends even if the application never reads it. */
const READ_AHEAD_BYTES = 65_536;

/**
 * @param {Response} response
 * @returns {Partial<Receipt> | undefined}
 */
export function receiptIn(response) {
  return decodeHeader(response.headers.get(RECEIPT));
}

/**
 * Whether this answer lets its seller charge. After counter_used, an earlier copy of the request may have been served.
 *
 * @param {Response} response
 */
export function mayHaveCost(response) {
  const receipt = receiptIn(response);
  return Boolean(receipt?.success) || receipt?.errorReason === "counter_used";
}

/**
 * A short body as JSON. Undefined if it is none, breaks off, or is longer.
 *
 * @param {Response} response
 * @param {number} mostBytes
 */
export function shortJsonIn({ body }, mostBytes) {
  let bytes = 0;
  const limit = new TransformStream({
    transform: (part, out) => ((bytes += part.length) > mostBytes ? out.error(new RangeError("too long")) : out.enqueue(part)),
  });
  return new Response(body?.pipeThrough(limit)).json().catch(() => undefined);
}

/**
 * A 402's offers in the buyer's asset. A 402 of the service behind the paywall is an answer like any other, and has none.
 *
 * @param {Response} response
 * @param {import("../formats/amounts.js").Unit} unit
 * @returns {Offers | undefined}
 */
export function offersIn(response, { network, asset }) {
  const required = response.status === 402 ? decodeHeader(response.headers.get(REQUIRED)) : undefined;
  const receipt = required && receiptIn(response);
  if (!Array.isArray(required?.accepts) || receipt?.success || receipt?.errorReason === "upstream_failed") {
    return undefined;
  }
  /** @type {Offer[]} */
  const usable = required.accepts.filter(
    (offer) => offer?.network === network && isSameAddress(offer.asset, asset) && unitsIn(offer.amount) && offer.extra,
  );
  const single = usable.find(({ scheme, extra }) => scheme === SINGLE_SCHEME && typeof extra.invoice === "string" && isBytes32(extra.ticket));
  const tab = usable.find(({ scheme, extra }) => scheme === TAB_SCHEME && unitsIn(extra.maxTab) && Number(extra.idleSeconds) > 0);
  const prices = [single, tab].flatMap((offer) => (offer ? [BigInt(offer.amount)] : []));
  return prices.length === 0 ? undefined : { single, tab, price: prices.reduce((a, b) => (a > b ? a : b)), resource: required.resource };
}

/**
 * The same response, with a listener for the end of its body.
 *
 * @param {Response} response
 * @param {(whole: boolean) => void} onEnd
 */
export function watchBody(response, onEnd) {
  if (!response.body) {
    onEnd(true);
    return response;
  }
  const { readable, writable } = new TransformStream({}, {}, new ByteLengthQueuingStrategy({ highWaterMark: READ_AHEAD_BYTES }));
  response.body.pipeTo(writable).then(
    () => onEnd(true),
    () => onEnd(false),
  );
  const { url, redirected, type } = response;
  return withFields(new Response(readable, response), { url, redirected, type });
}

/**
 * Sets what only fetch itself can set in a response, in its clones too.
 *
 * @param {Response} response
 * @param {Partial<Pick<Response, "url" | "redirected" | "type">>} fields
 * @returns {Response}
 */
export function withFields(response, fields) {
  const clone = response.clone.bind(response);
  for (const [name, value] of Object.entries({ ...fields, clone: () => withFields(clone(), fields) })) {
    Object.defineProperty(response, name, { value, configurable: true });
  }
  return response;
}

/** @param {Response} response */
export function discard(response) {
  response.body?.cancel().catch(() => {});
}
