// The nodes that the scenarios share: a devnet's, and Dana's, which has TST and no gas.
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { until } from "./tabs.js";

const [devnetPath, danaHome] = process.argv.slice(2);
const { chains, nodes } = JSON.parse(readFileSync(devnetPath, "utf8"));

export const { hub, alice, bob } = nodes;
export const [chain] = chains;
export const assetId = chain.token;
export const TST = 10n ** 18n;
export const unique = randomBytes(4).toString("hex");

/** Whole TST, with up to three decimals, in base units. */
export const tst = (amount) => String((BigInt(Math.round(amount * 1000)) * TST) / 1000n);

export async function call(node, method, params = {}) {
  const response = await fetch(node.rpcUrl, {
    method: "POST",
    headers: { authorization: `Bearer ${node.apiToken}`, "content-type": "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  const { result, error } = await response.json();
  if (error) {
    throw new Error(`${method} was refused: ${error.message}`);
  }
  return result;
}

export async function tokenFor(node, scope) {
  const name = `console-${scope}-${unique}`;
  const { token } = await call(node, "token_create", { name, scopes: [scope], expirySeconds: 900 });
  return { name, token };
}

/** Her node starts beside the test, so this waits until it is connected to the hub. */
export async function dana() {
  const file = (name) => readFileSync(join(danaHome, name), "utf8").trim();
  let node;
  await until(async () => {
    node = existsSync(join(danaHome, "run.json")) && {
      rpcUrl: JSON.parse(file("run.json")).apiUrl,
      apiToken: file("api-token"),
    };
    const info = node && (await call(node, "node_info").catch(() => null));
    node &&= { ...node, address: info?.address };
    return info?.peers > 0 && info.chains[0].fresh;
  }, "Dana's node");
  const { channels } = await call(node, "chan_list", { status: "open" });
  return { ...node, channelAddress: channels[0].channelAddress };
}
