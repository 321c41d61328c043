import { SluiceError } from "./errors.js";

/** @typedef {import("./formats/amounts.js").Unit} Unit */

/** A payment's call waits up to a minute. */
const LONGEST_CALL_MILLIS = 90_000;
const INVALID_PARAMS = -32602;

/** A node's JSON-RPC API. */
export class NodeApi {
  #url;
  #token;

  /** @param {{url: string, token: string}} node */
  constructor({ url, token }) {
    if (!url || !token) {
      throw new TypeError("sluice-x402 needs the url and a token of your node");
    }
    this.#url = url;
    this.#token = token;
  }

  /**
   * @param {string} method
   * @param {object} params
   * @returns {Promise<any>}
   */
  async call(method, params, timeoutMillis = LONGEST_CALL_MILLIS) {
    const { result, error } = await fetch(this.#url, {
      method: "POST",
      redirect: "error",
      signal: AbortSignal.timeout(timeoutMillis),
      headers: { Authorization: `Bearer ${this.#token}`, "Content-Type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    })
      .then((response) => response.json())
      .catch((cause) => {
        throw new SluiceError("NODE_UNAVAILABLE", `the Sluice node at ${this.#url} did not answer`, { mayHaveHappened: true, cause });
      });
    if (error) {
      const reason = error.code === INVALID_PARAMS ? "INVALID_PARAMS" : error.data?.reason;
      throw new SluiceError(reason, error.message, { mayHaveHappened: error.data?.mayHaveHappened !== false });
    }
    return result;
  }

  /**
   * The node's address, and its asset with this symbol.
   *
   * @param {string} symbol
   * @param {number} [chainId] needed if the symbol is on several chains
   * @returns {Promise<{address: string, unit: Unit}>}
   */
  async lookUp(symbol, chainId) {
    /** @type {{address: string, chains: {chainId: number, assets: {assetId: string, symbol: string, decimals: number}[]}[]}} */
    const { address, chains } = await this.call("node_info", {});
    const units = chains
      .filter((chain) => chainId === undefined || String(chain.chainId) === String(chainId))
      .flatMap((chain) =>
        chain.assets.map((one) => ({ network: `eip155:${chain.chainId}`, asset: one.assetId, symbol: one.symbol, decimals: one.decimals })),
      );
    const found = units.filter((unit) => unit.symbol.toLowerCase() === symbol.toLowerCase());
    if (found.length === 0) {
      const known = [...new Set(units.map((unit) => unit.symbol))].join(", ") || `none on chain ${chainId}`;
      throw new SluiceError("UNKNOWN_ASSET", `the node has no asset ${JSON.stringify(symbol)}; it has ${known}`);
    } else if (found.length > 1) {
      throw new SluiceError("UNKNOWN_ASSET", `the node has ${symbol} on several chains; name one with chainId`);
    }
    return { address, unit: found[0] };
  }
}

/** @param {string} network such as eip155:8453 */
export function chainIdOf(network) {
  return network.slice("eip155:".length);
}
