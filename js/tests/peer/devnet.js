// The API of a devnet's Java nodes.
import assert from "node:assert/strict";

/** @typedef {{address: string, wire: string, rpcUrl: string, apiToken: string}} Node */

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
  assert.ok(response.ok, `${method} got HTTP status ${response.status}`);
  const { result, error } = await response.json();
  assert.ok(!error, `${method} was refused: ${error?.message}`);
  return result;
}
