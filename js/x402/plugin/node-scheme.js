import { reasonOf } from "../errors.js";
import { NodeApi } from "../node-api.js";
import { ProofScheme } from "./scheme.js";

/** The x402 scheme "sluice". It pays through a node's JSON-RPC API, and holds no key. */
export class SluiceScheme extends ProofScheme {
  /**
   * @param {object} node
   * @param {string} node.url such as http://127.0.0.1:7421/rpc
   * @param {string} node.token best one with the scope "pay" and a budget
   * @param {string | bigint} [node.maxFee] what hubs may charge for a request, in base units; by default 1%
   */
  constructor({ url, token, maxFee }) {
    const node = new NodeApi({ url, token });
    super(
      {
        send: (order) => node.call("pay_send", order),
        find: ({ paymentId }) =>
          node.call("pay_get", { paymentId }).catch((error) => (reasonOf(error) === "UNKNOWN_PAYMENT" ? undefined : Promise.reject(error))),
      },
      maxFee,
    );
  }
}
