import { backOff } from "../buyer/waiting.js";
import { reasonOf } from "../errors.js";
import { least, unitsIn } from "../formats/amounts.js";
import { decodeHeader, isBytes32, TAB_MESSAGE } from "../formats/headers.js";
import { nodeUnavailable, Refusal } from "./refusal.js";
import { TabHolds } from "./tab-holds.js";

/**
 * @typedef {import("./refusal.js").Reservation} Reservation
 * @typedef {import("./tab-holds.js").Hold} Hold
 */

/** Their pauses outlast the 5 seconds for which a paywall that has died is still alone on a tab. */
const MOST_TRIES = 12;

/** Answers that are not charged are work for nothing, so a tab is closed after this many. */
const MOST_UNCHARGED = 100;
const FORGIVEN_BY_A_CHARGE = 10;
const MOST_TABS_WATCHED = 10_000;

const BAD_MESSAGE = ["INVALID_PARAMS", "INVALID_PROOF", "LIMIT_EXCEEDED"];

/** Sells with the scheme "sluice-tab". */
export class TabSales {
  #node;
  #holds;

  /** @type {Map<string, number>} by tab */
  #uncharged = new Map();

  /** @param {import("./seller.js").SellersNode} node */
  constructor(node) {
    this.#node = node;
    this.#holds = new TabHolds(node);
  }

  /**
   * @param {string} header
   * @param {{maxTab: string, idleSeconds: number}} terms
   * @returns {Promise<object>} the body of the answer
   */
  async answer(header, terms) {
    const { action, tabId, amount, lockHash, mac } = decodeHeader(header) ?? {};
    if (!action) {
      throw new Refusal("invalid_payload", `${TAB_MESSAGE} is no JSON object in Base64 with an action`);
    }
    await this.#holds.flush(tabId);
    const answer = await this.#node.callForAsset("tab_answer", { message: { action, tabId, amount, lockHash, mac }, ...terms }).catch((error) => {
      throw BAD_MESSAGE.includes(reasonOf(error) ?? "") ? new Refusal("invalid_payload", error.message) : nodeUnavailable();
    });
    if (answer.status === "closing") {
      await this.#holds.flush(tabId, answer.status);
    }
    return answer;
  }

  /**
   * @param {import("./refusal.js").PaidRequest} request
   * @returns {Promise<Reservation>}
   */
  async reserve({ method, target, price, payload: { tabId, counter, limit, mac } }) {
    const mostCost = unitsIn(limit);
    if (!isBytes32(tabId) || !isBytes32(mac) || typeof counter !== "number" || !Number.isSafeInteger(counter) || counter < 1 || mostCost === undefined) {
      throw new Refusal("invalid_payload", "the payload needs a tabId, counter, limit and mac");
    }
    if (price > mostCost) {
      throw new Refusal("limit_too_low", "the price is above the request's limit");
    }
    const signed = { counter, limit: String(limit), method, target: target.replace(/^([^?]*)\?$/, "$1") };
    for (let tries = 1; tries <= MOST_TRIES; tries++) {
      const hold = await this.#holds.enter(tabId);
      const isSigned = (await hold.key?.isMacOfRequest(mac, signed)) || (await hold.key?.isMacOfRequest(mac, { ...signed, target }));
      const admission = isSigned ? await this.#holds.ask(hold, counter, price) : undefined;
      if (admission === "granted") {
        return this.#reservationOf(hold, price);
      }
      this.#holds.leave(hold, false);
      if (admission !== "wait") {
        throw refusalOf(hold, admission);
      }
      await backOff(tries);
    }
    throw nodeUnavailable();
  }

  close() {
    return this.#holds.releaseAll();
  }

  /**
   * @param {Hold} hold
   * @param {bigint} price
   * @returns {Reservation}
   */
  #reservationOf(hold, price) {
    const end = async (/** @type {bigint | undefined} */ cost) => {
      const charged = hold.chargedInAll;
      hold.reserved -= price;
      hold.charged += cost ?? 0n;
      hold.requests += cost ? 1 : 0;
      this.#holds.leave(hold, true);
      this.#countUncharged(hold.tabId, cost === undefined);
      return { cost, charged };
    };
    return { transaction: hold.tabId, charge: (cost) => end(least(cost, price)), giveBack: () => end(undefined) };
  }

  /**
   * @param {string} tabId
   * @param {boolean} isUncharged
   */
  #countUncharged(tabId, isUncharged) {
    const count = (this.#uncharged.get(tabId) ?? 0) + (isUncharged ? 1 : -FORGIVEN_BY_A_CHARGE);
    this.#uncharged.delete(tabId);
    if (count > 0) {
      this.#uncharged.set(tabId, count);
    }
    if (this.#uncharged.size > MOST_TABS_WATCHED) {
      const [oldest] = this.#uncharged.keys();
      this.#uncharged.delete(oldest);
    }
    if (count >= MOST_UNCHARGED) {
      // If the node is away, the next such answer tries again.
      this.#node.call("tab_close", { tabId }).catch(() => {});
    }
  }
}

/**
 * @param {Hold} hold
 * @param {import("./tab-holds.js").Admission | undefined} admission undefined if the node was not asked
 */
function refusalOf(hold, admission) {
  if (admission === "used") {
    return new Refusal("counter_used", "the counter is used", hold.chargedInAll);
  } else if (admission === "low" || (!hold.key && hold.status === "unpaid")) {
    return new Refusal("tab_low", "the tab does not have the price free", admission && hold.chargedInAll);
  } else if (admission === "closed" || hold.status !== "open") {
    return new Refusal("tab_closed", "the tab is closed or unknown");
  }
  return hold.key && !admission ? new Refusal("invalid_proof", "the MAC is not that of this request") : nodeUnavailable();
}
