import { SluiceError } from "../errors.js";
import { unitsIn } from "../formats/amounts.js";
import { encodeHeader, isBytes32, TAB_MESSAGE, targetOf } from "../formats/headers.js";
import { TabKey } from "../formats/tab-key.js";
import { discard, shortJsonIn } from "./responses.js";
import { TabCount } from "./tab-count.js";

/**
 * @typedef {import("./payer.js").Order} Order
 * @typedef {object} Terms what a seller's 402 said of tabs
 * @property {import("../formats/headers.js").Offer} offer
 * @property {string} url the one that had the offer, with no query
 * @property {string} prefix what a proxy strips from the start of each path
 */

const MESSAGE_TIMEOUT_MILLIS = 15_000;
const MOST_ANSWER_BYTES = 16_384;

/** The rest comes back as a refund of the newest payments. */
const PAYMENTS_KEPT = 20;

/** One tab at a seller: its messages, and the headers of its requests. */
export class Tab {
  count = new TabCount();

  /** @type {Order[]} its newest payments that have succeeded */
  payments = [];

  /** @type {Order | undefined} the payment that has not been seen to fail or to be credited */
  pending;

  /** Whether the seller has said that it is over. */
  isOver = false;

  /** Whether the seller has taken one of its MACs. */
  hasWorked = false;

  #transport;
  #key;
  #counter = 0;

  /**
   * @param {typeof fetch} transport
   * @param {Terms} terms
   * @param {TabKey} key
   */
  constructor(transport, terms, key) {
    this.#transport = transport;
    this.terms = terms;
    this.#key = key;
  }

  /**
   * @param {typeof fetch} transport
   * @param {Terms} terms
   * @param {bigint} amount
   */
  static async open(transport, terms, amount) {
    const { tabId, key, invoice } = await sendMessage(transport, terms.url, { action: "open", amount: String(amount) });
    if (!isBytes32(tabId) || !isBytes32(key) || !invoice) {
      throw new SluiceError("SELLER_FAILED", `${terms.url} gave no id, key and invoice for a tab`);
    }
    return { tab: new Tab(transport, terms, new TabKey(tabId, key)), invoice };
  }

  /** @param {Order} order */
  notePayment(order) {
    this.payments = [...this.payments, order].slice(-PAYMENTS_KEPT);
  }

  /**
   * @param {"topUp" | "status" | "close"} action
   * @param {{amount?: string, lockHash?: string}} [fields]
   */
  async tell(action, fields) {
    const message = { action, tabId: this.#key.tabId, ...fields, mac: await this.#key.macOfMessage(action) };
    const sent = this.count.mark();
    const answer = await sendMessage(this.#transport, this.terms.url, message);
    this.count.onTold(sent, answer.charged);
    this.count.onCredited(answer.paid);
    this.isOver ||= answer.status !== "open" && answer.status !== "unpaid";
    return answer;
  }

  /**
   * The header that pays for one try of a request.
   *
   * @param {Request} request
   * @param {bigint} mostCost
   * @param {import("../formats/headers.js").Offer} accepted
   */
  async voucherFor({ method, url }, mostCost, accepted) {
    const [counter, limit] = [++this.#counter, String(mostCost)];
    const target = targetOf(url).slice(this.terms.prefix.length).replace(/^([^?]*)\?$/, "$1");
    const mac = await this.#key.macOfRequest({ counter, limit, method, target });
    return encodeHeader({ x402Version: 2, accepted, payload: { tabId: this.#key.tabId, counter, limit, mac } });
  }
}

/**
 * @param {typeof fetch} transport
 * @param {string} url
 * @param {{action: string, amount?: string}} message
 * @returns {Promise<{tabId: unknown, key: unknown, status: unknown, paid: bigint, charged: bigint, invoice?: string, credited: boolean}>}
 */
async function sendMessage(transport, url, message) {
  const what = `the tab's message "${message.action}" to ${url}`;
  const response = await transport(url, {
    headers: { [TAB_MESSAGE]: encodeHeader(message) },
    cache: "no-store",
    redirect: "error",
    signal: AbortSignal.timeout(MESSAGE_TIMEOUT_MILLIS),
  }).catch((cause) => {
    throw new SluiceError("SELLER_FAILED", `${what} got no answer`, { cause });
  });
  if (response.status !== 200) {
    discard(response);
    throw new SluiceError("SELLER_FAILED", `${what} got status ${response.status}`);
  }
  const answer = await shortJsonIn(response, MOST_ANSWER_BYTES);
  const [paid, charged] = [unitsIn(answer?.paid), unitsIn(answer?.charged)];
  if (paid === undefined || charged === undefined) {
    throw new SluiceError("SELLER_FAILED", `${what} got a malformed answer`);
  }
  const invoice = typeof answer.invoice === "string" ? answer.invoice : undefined;
  return { ...answer, paid, charged, invoice, credited: answer.credited === true };
}
