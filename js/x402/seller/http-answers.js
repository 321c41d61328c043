// x402's HTTP server answers every failed payment with a bare 402, after which a buyer would pay again. Nor does it
// know the messages of tabs. Here its answers for our schemes get the statuses and headers that their pages name.
import { decodeHeader, encodeHeader, RECEIPT, REQUIRED, SIGNATURE, TAB_MESSAGE } from "../formats/headers.js";
import { nodeUnavailable, Refusal } from "./refusal.js";

/**
 * @typedef {import("./server-scheme.js").Adapter} Adapter
 * @typedef {import("./server-scheme.js").Offer} Offer
 * @typedef {import("./server-scheme.js").Payment} Payment
 * @typedef {import("./server-scheme.js").ServerScheme} ServerScheme
 * @typedef {{status: number, headers: Record<string, string>, body?: unknown, isHtml?: boolean}} Answer
 * @typedef {{
 *   server: {register(network: any, scheme: any): unknown, findMatchingRequirements(offers: any[], payment: any): any},
 *   requiresPayment(context: any): boolean,
 *   processHTTPRequest(context: any, paywallConfig?: any): Promise<any>,
 *   processSettlement(payment: any, offer: any, ...more: any[]): Promise<any>,
 * }} HttpServer
 * @typedef {object} Selling
 * @property {string} network
 * @property {(offer: Partial<Offer> | undefined) => ServerScheme | undefined} schemeOf undefined for the offers of others
 * @property {(header: string) => Promise<object>} answerMessage
 */

/** @type {Record<string, number>} */
const STATUSES = { invalid_payload: 400, node_unavailable: 503 };
const PAY_AGAIN = ["invalid_proof", "proof_spent", "tab_low", "tab_closed", "limit_too_low", "counter_used"];

/**
 * @param {HttpServer} http is changed
 * @param {Selling} selling
 */
export function extendHttpServer(http, selling) {
  const requiresPayment = http.requiresPayment.bind(http);
  const processRequest = http.processHTTPRequest.bind(http);
  const processSettlement = http.processSettlement.bind(http);
  const findMatching = http.server.findMatchingRequirements.bind(http.server);

  // A tab pays for routes whose offers its buyer has never seen, and a proof outlives its offer.
  http.server.findMatchingRequirements = (/** @type {Offer[]} */ offers, /** @type {Payment} */ payment) =>
    (payment.x402Version === 2 && offers.find((offer) => selling.schemeOf(offer) && offer.scheme === payment.accepted?.scheme)) ||
    findMatching(offers, payment);

  http.requiresPayment = (context) => messageIn(context.adapter) !== undefined || requiresPayment(context);

  http.processHTTPRequest = async (context, paywallConfig) => {
    const message = messageIn(context.adapter);
    if (message !== undefined) {
      const response = await selling.answerMessage(message).then(
        (body) => jsonAnswer(200, body),
        (error) => (error instanceof Refusal ? refused(error, selling.network) : Promise.reject(error)),
      );
      return { type: "payment-error", response };
    }
    const result = await processRequest(context, paywallConfig);
    if (result.response?.status !== 402) {
      return result;
    }
    /** @type {Answer} */
    let response = result.response;
    const { [RECEIPT]: receipt, [REQUIRED]: required } = response.headers;
    const payment = context.adapter.getHeader(SIGNATURE);
    if (payment && !decodeHeader(payment)) {
      response = refused(new Refusal("invalid_payload", `${SIGNATURE} is no JSON object in Base64`), selling.network);
    } else if (!required && PAY_AGAIN.includes(decodeHeader(receipt)?.errorReason)) {
      const unpaid = await processRequest({ ...context, adapter: withoutPayment(context.adapter), paymentHeader: undefined }, paywallConfig);
      response = { ...response, headers: { ...unpaid.response?.headers, ...response.headers } };
    }
    return { ...result, response: withoutFailedOffers(response, selling) };
  };

  http.processSettlement = async (payment, offer, ...more) => {
    const result = await processSettlement(payment, offer, ...more);
    const scheme = selling.schemeOf(offer);
    if (result.success || !scheme) {
      return result;
    }
    // Any other reason is a fault of the application's: a hook that refused, a wrong override, or a late handler.
    const isOurs = result.errorReason in STATUSES || PAY_AGAIN.includes(result.errorReason);
    await scheme.giveBack(payment);
    if (!isOurs) {
      console.error(`sluice-x402: an answer was withheld, and is not charged: ${result.errorMessage}`);
    }
    const response = isOurs
      ? { ...result.response, status: STATUSES[result.errorReason] ?? 402, body: { error: result.errorMessage } }
      : { ...refused(new Refusal("upstream_failed", "the server could not charge for its answer"), selling.network), status: 500 };
    return { ...result, response };
  };
}

/**
 * While the node is away there is no invoice. The other schemes go on selling.
 *
 * @param {Answer} answer
 * @param {Selling} selling
 */
function withoutFailedOffers(answer, { schemeOf, network }) {
  const required = decodeHeader(answer.headers[REQUIRED]);
  /** @type {Offer[]} */
  const offers = required?.accepts ?? [];
  if (!offers.some((offer) => schemeOf(offer) && offer.extra.invoice === null)) {
    return answer;
  }
  const accepts = offers.filter((offer) => !schemeOf(offer));
  return accepts.length === 0
    ? refused(nodeUnavailable(), network)
    : { ...answer, headers: { ...answer.headers, [REQUIRED]: encodeHeader({ ...required, accepts }) } };
}

/** @param {Adapter} adapter */
function messageIn(adapter) {
  return adapter.getMethod() === "GET" ? adapter.getHeader(TAB_MESSAGE) : undefined;
}

/**
 * @param {Adapter} adapter
 * @returns {Adapter}
 */
function withoutPayment(adapter) {
  const getHeader = (/** @type {string} */ name) => (name.toUpperCase() === SIGNATURE ? undefined : adapter.getHeader(name));
  return Object.assign(Object.create(adapter), { getHeader });
}

/**
 * @param {Refusal} refusal
 * @param {string} network
 */
function refused({ errorReason, message }, network) {
  return jsonAnswer(STATUSES[errorReason], { error: message }, { [RECEIPT]: encodeHeader({ success: false, transaction: "", network, errorReason }) });
}

/**
 * @param {number} status
 * @param {object} body
 * @param {Record<string, string>} [headers]
 * @returns {Answer}
 */
function jsonAnswer(status, body, headers) {
  return { status, headers: { "Content-Type": "application/json", "Cache-Control": "no-store", ...headers }, body };
}
