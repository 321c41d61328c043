// Calls the shop's own node, which SLUICE_URL and SLUICE_TOKEN name.

/** @param {string} name of a variable of the environment */
export function setting(name) {
  const value = process.env[name];
  if (!value) {
    throw new Error(`Set ${name} in the environment.`);
  }
  return value;
}

/**
 * @param {string} method
 * @param {Record<string, unknown>} params
 * @returns {Promise<any>}
 */
export async function call(method, params = {}) {
  const response = await fetch(setting("SLUICE_URL"), {
    method: "POST",
    headers: {
      authorization: `Bearer ${setting("SLUICE_TOKEN")}`,
      "content-type": "application/json",
    },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  const { result, error } = await response.json();
  if (error) {
    throw new Error(`${method}: ${error.message}`);
  }
  return result;
}

/**
 * The node keeps each order's invoice under the order's id, so the shop needs no table of orders.
 *
 * @param {string} order
 */
export async function invoiceOf(order) {
  const [invoice] = await call("invoice_list", { reference: order });
  return invoice;
}
