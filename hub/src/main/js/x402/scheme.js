/**
 * @typedef {{network: string, asset: string, amount: string, extra?: Record<string, unknown>}} Requirements
 * @typedef {{preImage: string, ticket: string}} Proof
 * @typedef {{url?: string}} Resource
 */

/** After these a payment has bought nothing, and is still good. */
const UNSPENT = ["upstream_failed", "node_unavailable"];

/** The x402 scheme "sluice". It pays through a node's JSON-RPC API, and holds no key. */
export class SluiceScheme {
  scheme = "sluice";

  #url;
  #token;
  #maxFee;

  /** @type {WeakMap<Requirements, string>} */
  #resources = new WeakMap();

  /** @type {Map<string, Proof[]>} */
  #unspent = new Map();

  /** @type {WeakSet<object>} */
  #reused = new WeakSet();

  /**
   * @param {object} node
   * @param {string} node.url such as http://127.0.0.1:7421/rpc
   * @param {string} node.token best one with the scope "pay" and a budget
   * @param {string | bigint} [node.maxFee] what hubs may charge for a request, in base units; by default 1%
   */
  constructor({ url, token, maxFee }) {
    if (!url || !token) {
      throw new TypeError("SluiceScheme needs the url and a token of your node");
    }
    this.#url = url;
    this.#token = token;
    this.#maxFee = maxFee === undefined ? undefined : BigInt(maxFee);
  }

  schemeHooks = {
    /** @param {{paymentRequired: {resource?: Resource}, selectedRequirements: Requirements}} context */
    onBeforePaymentCreation: async ({ paymentRequired, selectedRequirements }) => {
      this.#resources.set(selectedRequirements, paymentRequired.resource?.url ?? "");
    },

    /**
     * @param {object} context
     * @param {{resource?: Resource, payload: object}} context.paymentPayload
     * @param {{success: boolean, errorReason?: string}} [context.settleResponse]
     * @returns {Promise<{recovered: true} | undefined>}
     */
    onPaymentResponse: async ({ paymentPayload: { resource, payload }, settleResponse }) => {
      const wasReused = this.#reused.delete(payload);
      if (UNSPENT.includes(settleResponse?.errorReason ?? "") && resource?.url) {
        const others = this.#unspent.get(resource.url) ?? [];
        this.#unspent.set(resource.url, [...others, /** @type {Proof} */ (payload)]);
        return undefined;
      }
      // A kept proof that is refused has cost this request nothing, so it may still pay.
      return wasReused && settleResponse?.success === false ? { recovered: true } : undefined;
    },
  };

  /**
   * @param {number} x402Version
   * @param {Requirements} requirements
   * @returns {Promise<{x402Version: number, payload: Proof}>}
   */
  async createPaymentPayload(x402Version, requirements) {
    return { x402Version, payload: this.#takeUnspent(requirements) ?? (await this.#pay(requirements)) };
  }

  /** @param {Requirements} requirements */
  #takeUnspent(requirements) {
    const url = this.#resources.get(requirements) ?? "";
    const [proof, ...others] = this.#unspent.get(url) ?? [];
    this.#unspent.delete(url);
    if (others.length > 0) {
      this.#unspent.set(url, others);
    }
    if (proof) {
      this.#reused.add(proof);
    }
    return proof;
  }

  /**
   * The client's spend controls have seen the requirements and not the invoice, so the node is
   * told to pay no more than they name, and in no other asset.
   *
   * @param {Requirements} requirements
   * @returns {Promise<Proof>}
   */
  async #pay({ network, asset, amount, extra }) {
    const chain = /^eip155:(\d+)$/.exec(network);
    if (!chain || !/^\d+$/.test(amount) || typeof extra?.invoice !== "string" || typeof extra.ticket !== "string") {
      throw new Error("the server's 402 is not of the scheme sluice");
    }
    const maxFee = this.#maxFee ?? (BigInt(amount) + 99n) / 100n;
    const order = {
      invoice: extra.invoice,
      paymentId: `x402-${crypto.randomUUID()}`,
      fromChainId: chain[1],
      fromAssetId: asset,
      maxFee: String(maxFee),
      maxAmount: String(BigInt(amount) + maxFee),
    };
    const payment = await this.#call("pay_send", order);
    if (payment.status === "pending") {
      throw new Error(`payment ${order.paymentId} is still pending, and may yet succeed`);
    }
    if (payment.status !== "succeeded") {
      throw new Error(`${payment.failure.message} (${payment.failure.reason})`);
    }
    return { preImage: payment.preImage, ticket: extra.ticket };
  }

  /**
   * @param {string} method
   * @param {object} params
   */
  async #call(method, params) {
    const response = await fetch(this.#url, {
      method: "POST",
      redirect: "error",
      headers: { Authorization: `Bearer ${this.#token}`, "Content-Type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    }).catch((cause) => {
      throw new Error(`the Sluice node at ${this.#url} did not answer`, { cause });
    });
    const { result, error } = await response.json();
    if (error) {
      throw new Error(`${error.message} (${error.data?.reason})`);
    }
    return result;
  }
}
