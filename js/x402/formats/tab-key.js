import { bytesOf, hexOf } from "./headers.js";

/** @typedef {{counter: number, limit: string, method: string, target: string}} TabRequest */

/** A tab's id and key, which make its MACs. */
export class TabKey {
  #key;

  /**
   * @param {string} tabId
   * @param {string} key
   */
  constructor(tabId, key) {
    this.tabId = tabId;
    this.#key = crypto.subtle.importKey("raw", bytesOf(key), { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);
  }

  /** @param {string} action */
  async macOfMessage(action) {
    return hexOf(await crypto.subtle.sign("HMAC", await this.#key, joined(action, this.tabId)));
  }

  /** @param {TabRequest} request */
  async macOfRequest(request) {
    return hexOf(await crypto.subtle.sign("HMAC", await this.#key, this.#textOf(request)));
  }

  /**
   * @param {string} mac
   * @param {TabRequest} request
   */
  async isMacOfRequest(mac, request) {
    return crypto.subtle.verify("HMAC", await this.#key, bytesOf(mac), this.#textOf(request));
  }

  /** @param {TabRequest} request */
  #textOf({ counter, limit, method, target }) {
    return joined("request", this.tabId, String(counter), limit, method, target);
  }
}

/** @param {string[]} lines */
function joined(...lines) {
  return new TextEncoder().encode(lines.join("\n"));
}
