// Makes invoices, and decides which incoming lock gets a secret.
import { sha256 } from "ethers";
import { MARGIN_SECONDS } from "./chain.js";
import { Reason } from "./failures.js";
import { writeInvoice } from "./invoice.js";
import { randomWord } from "./keys.js";
import { NO_BYTES, PURPOSE_INVOICE } from "./messages.js";

/**
 * @import { Chain } from "./chain.js"
 * @import { Outcome } from "./channel.js"
 * @import { Invoice } from "./invoice.js"
 * @import { Key } from "./keys.js"
 * @import { AddLock } from "./messages.js"
 */

const INVOICE_SECONDS = 3_600n;

export class Payee {
  #key;
  #chain;
  #hub;
  /** @type {Map<string, {invoice: Invoice, secret: string, revealed: boolean}>} by hash */
  #issued = new Map();

  /**
   * @param {Key} key
   * @param {Chain} chain
   * @param {string} hub
   */
  constructor(key, chain, hub) {
    this.#key = key;
    this.#chain = chain;
    this.#hub = hub;
  }

  /**
   * @param {bigint} amount
   * @param {string} memo
   */
  async invoice(amount, memo) {
    const secret = randomWord();
    const invoice = {
      asset: this.#chain.asset,
      payee: this.#key.address,
      amount,
      hash: sha256(secret),
      expiry: (await this.#chain.now()) + INVOICE_SECONDS,
      margin: MARGIN_SECONDS,
      hubs: [this.#hub],
      memo,
      payeeData: NO_BYTES,
    };
    this.#issued.set(invoice.hash, { invoice, secret, revealed: false });
    return writeInvoice(invoice, this.#key);
  }

  /**
   * @param {AddLock} addLock a co-signed one
   * @param {bigint} now
   * @returns {Outcome}
   */
  decide({ lock, purpose, route }, now) {
    const issued = this.#issued.get(lock.hash);
    if (route.length > 0) {
      return failed(Reason.NO_ROUTE, "this node is no hub");
    }
    if (!issued || purpose !== PURPOSE_INVOICE) {
      return failed(Reason.UNKNOWN_INVOICE, "no invoice has this hash");
    }
    const { invoice, secret } = issued;
    if (issued.revealed) {
      return failed(Reason.INVOICE_ALREADY_PAID, "another lock has the secret");
    }
    if (now > invoice.expiry) {
      return failed(Reason.INVOICE_EXPIRED, "the invoice has expired");
    }
    if (lock.asset !== invoice.asset.token || lock.amount < invoice.amount) {
      return failed(Reason.INVOICE_NOT_COVERED, "the lock does not cover the invoice");
    }
    if (now + invoice.margin >= lock.expiry) {
      return failed(Reason.EXPIRY_TOO_SOON, "the lock expires within the margin");
    }
    issued.revealed = true;
    return { secret };
  }
}

/**
 * @param {number} reason
 * @param {string} detail
 */
function failed(reason, detail) {
  return { failure: { reason, detail } };
}
