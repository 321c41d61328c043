// What the example needs from a devnet: its addresses, free money, and the API of a Java node.
import { readFileSync } from "node:fs";
import { Contract, parseEther, toQuantity } from "ethers";
import { ensure } from "./failures.js";

/**
 * @import { Chain } from "./chain.js"
 * @typedef {{address: string, wire: string, rpcUrl: string, apiToken: string}} Node
 */

const GAS_MONEY = parseEther("1");

/** @param {string} path of a devnet.json */
export function readDevnet(path) {
  const { chains, nodes } = JSON.parse(readFileSync(path, "utf8"));
  ensure(chains?.[0] && nodes?.hub && nodes?.bob, `${path} lacks a chain, the hub or bob`);
  const [{ chainId, rpcUrl, ledger, token }] = chains;
  /** @type {(node: Node) => Node} */
  const normalised = (node) => ({ ...node, address: node.address.toLowerCase() });
  return {
    rpcUrl,
    asset: {
      ledger: { chainId: BigInt(chainId), contract: ledger.toLowerCase() },
      token: token.toLowerCase(),
    },
    hub: normalised(nodes.hub),
    bob: normalised(nodes.bob),
  };
}

/**
 * Gives the peer gas and test tokens. It does not wait: the peer's later transactions follow these.
 *
 * @param {Chain} chain
 * @param {bigint} tokens
 */
export async function fund(chain, tokens) {
  const address = await chain.wallet.getAddress();
  await chain.provider.send("anvil_setBalance", [address, toQuantity(GAS_MONEY)]);
  const abi = ["function mint(address to, uint256 amount)"];
  await new Contract(chain.asset.token, abi, chain.wallet).mint(address, tokens);
}

/**
 * @param {Node} node
 * @param {string} method
 * @param {Record<string, unknown>} params
 * @returns {Promise<any>}
 */
export async function call(node, method, params) {
  const response = await fetch(node.rpcUrl, {
    method: "POST",
    headers: { authorization: `Bearer ${node.apiToken}`, "content-type": "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  ensure(response.ok, `${method} got HTTP status ${response.status}`);
  const { result, error } = await response.json();
  ensure(!error, `${method} was refused: ${error?.message}`);
  return result;
}
