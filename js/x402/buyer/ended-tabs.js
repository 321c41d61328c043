import { isSameAddress, most } from "../formats/amounts.js";

/** @typedef {{tab: import("./tab.js").Tab, refunds: Map<string, bigint>, endedAt: number, wasCutShort: boolean}} Rest */

const MOST_AWAITED = 20;
const MOST_CUT_SHORT = 3;
const DISTRUST_MILLIS = 10 * 60_000;

/** What a seller's ended tabs have not returned. It counts toward the cap, or the seller could take one tab after another. */
export class EndedTabs {
  #payer;

  /** @type {Rest[]} */
  #awaited = [];

  /** What is owed of the rests that are no longer looked for. */
  #lost = 0n;

  /** @param {import("./payer.js").Payer} payer */
  constructor(payer) {
    this.#payer = payer;
  }

  /** What may still come back. */
  get awaited() {
    return this.#awaited.reduce((sum, rest) => sum + missingOf(rest), 0n);
  }

  /** What an honest seller would have returned by now. */
  get total() {
    return this.#awaited.reduce((sum, rest) => sum + owedOf(rest), this.#lost);
  }

  /** False for a seller that keeps ending tabs and returns nothing: it would soon have the whole cap. */
  get allowAnother() {
    const recent = this.#awaited.filter((rest) => rest.wasCutShort && performance.now() - rest.endedAt < DISTRUST_MILLIS);
    return recent.length < MOST_CUT_SHORT;
  }

  /**
   * @param {import("./tab.js").Tab} tab
   * @param {boolean} wasCutShort whether the seller ended it while it was in use
   */
  add(tab, wasCutShort) {
    this.#awaited.push({ tab, refunds: new Map(), endedAt: performance.now(), wasCutShort });
    this.#awaited.slice(0, -MOST_AWAITED).forEach((rest) => this.#stopAwaiting(rest));
  }

  /** @param {import("./tab.js").Tab} tab */
  isAwaited(tab) {
    return this.#awaited.some((rest) => rest.tab === tab);
  }

  /** What cannot be learned now stays counted. */
  async lookForRefunds() {
    const rests = this.#awaited;
    // A tab's last receipt left its own request out of the total.
    await Promise.allSettled(rests.map(({ tab }) => tab.isOver || tab.tell("status")));
    const refunds = rests.length > 0 ? await this.#payer.refunds().catch(() => []) : [];
    for (const rest of rests) {
      const { payments, pending, count, terms } = rest.tab;
      const hashes = payments.concat(pending ?? []).map(({ lockHash }) => lockHash);
      // The seller picks a refund's asset, and the same number of units of another may be worth nothing.
      refunds
        .filter(({ refundOf, network, asset }) => hashes.includes(refundOf) && network === terms.offer.network && isSameAddress(asset, terms.offer.asset))
        .forEach(({ id, amount }) => rest.refunds.set(id, amount));
      // Up to a tenth may be the hubs' fee.
      if (count.reserved === 0n && missingOf(rest) * 10n <= count.atRisk) {
        this.#stopAwaiting(rest);
      }
    }
  }

  /** @param {Rest} rest */
  #stopAwaiting(rest) {
    if (this.#awaited.includes(rest)) {
      this.#awaited = this.#awaited.filter((other) => other !== rest);
      this.#lost += owedOf(rest);
    }
  }
}

/**
 * A refund's fee is not owed, and nor are charges that the buyer may not have heard of.
 *
 * @param {Rest} rest
 */
function owedOf({ tab: { count, payments }, refunds }) {
  const fee = most((count.atRisk + 99n) / 100n, ...payments.map(({ maxFee }) => maxFee));
  return most(0n, [...refunds.values()].reduce((left, amount) => left - amount, count.surelyLeft - fee));
}

/** @param {Rest} rest */
function missingOf({ tab, refunds }) {
  return most(0n, [...refunds.values()].reduce((left, amount) => left - amount, tab.count.atRisk));
}
