import { reasonOf, SluiceError } from "../errors.js";
import { isSameAddress, most } from "../formats/amounts.js";
import { SINGLE_SCHEME, TAB_SCHEME } from "../formats/headers.js";
import { chainIdOf, NodeApi } from "../node-api.js";
import { CallQueue } from "./call-queue.js";
import { extendHttpServer } from "./http-answers.js";
import { ProofSales } from "./proof-sales.js";
import { priceOf, requestIn, ServerScheme } from "./server-scheme.js";
import { TabSales } from "./tab-sales.js";

/**
 * @typedef {import("../formats/amounts.js").Unit} Unit
 * @typedef {import("../formats/headers.js").Offer} Offer
 * @typedef {(method: string, params: object) => Promise<any>} NodeCall
 * @typedef {{call: NodeCall, callForAsset: NodeCall}} SellersNode
 */

const CALL_TIMEOUT_MILLIS = 20_000;
const WARNING_MILLIS = 60_000;
const IDLE_SECONDS = 600;

/** How many requests at the highest price a tab may hold. */
const MOST_REQUESTS = 20_000n;

/** Anyone can cause these calls, and each may cost the node a signature. */
const UNPAID_CALLS = ["paywall_offer", "tab_answer"];
const UNPAID_BOUNDS = { atOnce: 32, mostWaiting: 2_000 };

/** @type {WeakMap<object, Seller>} by resource server */
const attached = new WeakMap();

/** These are the buyer's doing, and no news for the operator. */
const BUYERS_FAULTS = ["INVALID_PARAMS", "INVALID_PROOF", "LIMIT_EXCEEDED", "NOT_SETTLED", "PROOF_IN_USE", "PROOF_SPENT"];

/**
 * Lets x402's own middleware sell with the schemes "sluice" and "sluice-tab".
 *
 * @param {object} options
 * @param {string} options.url such as http://127.0.0.1:7421/rpc
 * @param {string} options.token one with the scope "invoice"
 * @param {string} options.asset the symbol of the asset that all prices are in
 * @param {number} [options.chainId]
 */
export async function connectSeller({ url, token, asset, chainId }) {
  const node = new NodeApi({ url, token });
  if (typeof asset !== "string") {
    throw new TypeError('connectSeller needs the asset of its prices, such as "USDC"');
  }
  const [{ address, unit }, { methods }] = await Promise.all([node.lookUp(asset, chainId), node.call("token_getOwn", {})]);
  if (!methods.includes("tab_sync")) {
    throw new SluiceError("FORBIDDEN", 'a seller needs a token with the scope "invoice"');
  }
  return new Seller(sellersNode(node, unit), address, unit);
}

/** To x402's resource server it is a facilitator, though its schemes settle by themselves. */
class Seller {
  #address;
  #unit;
  #proofs;
  #tabs;
  #schemes;
  #highestPrice = 1n;

  /**
   * @param {SellersNode} node
   * @param {string} address
   * @param {Unit} unit
   */
  constructor(node, address, unit) {
    this.#address = address;
    this.#unit = unit;
    this.#proofs = new ProofSales(node);
    this.#tabs = new TabSales(node);
    this.#schemes = [
      Object.assign(new ServerScheme(SINGLE_SCHEME, this.#proofs, unit, () => ({})), {
        enrichPaymentRequiredResponse: this.#addInvoice.bind(this),
      }),
      new ServerScheme(TAB_SCHEME, this.#tabs, unit, (price) => this.#tabTerms(price)),
    ];
  }

  /**
   * The entries of both schemes for a route's `accepts`.
   *
   * @param {string} price such as "0.01 TST"
   * @param {{metered?: boolean}} [options] with `metered`, the price is the most that a request can cost
   */
  accepts(price, { metered = false } = {}) {
    this.#tabTerms(priceOf(price, this.#unit));
    const network = /** @type {`${string}:${string}`} */ (this.#unit.network);
    return this.#schemes.map(({ scheme }) => ({ scheme, network, payTo: this.#address, price, extra: metered ? { metered } : {} }));
  }

  /**
   * Registers both schemes, and has the server answer the messages of tabs.
   *
   * @template {import("./http-answers.js").HttpServer} T
   * @param {T} httpServer an x402HTTPResourceServer
   * @returns {T} the same one
   */
  attach(httpServer) {
    if (typeof httpServer?.processHTTPRequest !== "function") {
      throw new TypeError("attach takes an x402HTTPResourceServer");
    }
    if ((attached.get(httpServer.server) ?? this) !== this) {
      throw new TypeError("a resource server takes only one seller, as a tab's messages name no asset");
    }
    attached.set(httpServer.server, this);
    const { network } = this.#unit;
    this.#schemes.forEach((scheme) => httpServer.server.register(network, scheme));
    extendHttpServer(httpServer, {
      network,
      schemeOf: (offer) => (offer?.network === network ? this.#schemes.find(({ scheme }) => scheme === offer.scheme) : undefined),
      answerMessage: (header) => this.#tabs.answer(header, this.#tabTerms(1n)),
    });
    return httpServer;
  }

  /** Reports the last charges to the node. Call it once the server has stopped taking requests. */
  close() {
    return this.#tabs.close();
  }

  async getSupported() {
    const network = /** @type {`${string}:${string}`} */ (this.#unit.network);
    return { kinds: this.#schemes.map(({ scheme }) => ({ x402Version: 2, scheme, network })), extensions: [], signers: {} };
  }

  /** @returns {Promise<never>} */
  async verify() {
    throw new Error("this facilitator has only the schemes that its attach registers");
  }

  /**
   * The resource server comes here only if a scheme's own settling has thrown, and has logged why.
   *
   * @returns {Promise<never>}
   */
  async settle() {
    throw new Error("the scheme could not settle the request");
  }

  /** @param {bigint} price */
  #tabTerms(price) {
    this.#highestPrice = most(this.#highestPrice, price);
    return { maxTab: String(this.#highestPrice * MOST_REQUESTS), idleSeconds: IDLE_SECONDS };
  }

  /** @param {{requirements: Offer[], error?: string, transportContext: import("./server-scheme.js").Transport}} context */
  async #addInvoice({ requirements, error, transportContext }) {
    // The server builds a 402 for a paid request too, with no error, and never sends it.
    if (error === undefined) {
      return;
    }
    const offer = requirements.find(({ scheme, network, extra }) => scheme === SINGLE_SCHEME && network === this.#unit.network && !("invoice" in extra));
    if (offer && !isSameAddress(offer.payTo, this.#address)) {
      throw new Error(`payTo must be the address of the seller's node, ${this.#address}`);
    } else if (offer) {
      Object.assign(offer.extra, await this.#proofs.offer(requestIn(transportContext), offer).catch(() => ({ invoice: null })));
    }
  }
}

/**
 * Buyers hear only that the node cannot decide, so the cause goes to the log, once a minute.
 *
 * @param {NodeApi} node
 * @param {Unit} unit
 * @returns {SellersNode}
 */
function sellersNode(node, { network, asset }) {
  let warnedAt = -Infinity;
  const unpaid = new CallQueue(UNPAID_BOUNDS);
  /** @type {NodeCall} */
  const send = (method, params) => node.call(method, params, CALL_TIMEOUT_MILLIS);
  /** @type {NodeCall} */
  const call = (method, params) =>
    (UNPAID_CALLS.includes(method) ? unpaid.run(() => send(method, params)) : send(method, params)).catch((error) => {
      if (!BUYERS_FAULTS.includes(reasonOf(error) ?? "") && performance.now() - warnedAt > WARNING_MILLIS) {
        warnedAt = performance.now();
        console.warn(`sluice-x402: ${method} failed: ${error.message}`);
      }
      throw error;
    });
  return { call, callForAsset: (method, params) => call(method, { ...params, assetId: asset, chainId: chainIdOf(network) }) };
}
