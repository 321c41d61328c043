// A running devnet, and what the peer's tests do with it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import {
  createTestClient,
  encodeFunctionData,
  http,
  parseAbi,
  parseEther,
  publicActions,
  walletActions,
} from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { CHECKOUT } from "./internals.js";

const PATIENCE_MILLIS = 90_000;
const TOKEN = parseAbi([
  "function mint(address, uint256)",
  "function transfer(address, uint256)",
  "function balanceOf(address) view returns (uint256)",
]);

export const directory = dirname(process.argv[2]);
const devnet = JSON.parse(readFileSync(process.argv[2], "utf8"));
export const { hub, alice, bob } = devnet.nodes;
export const [chain] = devnet.chains;
export const assetId = chain.token.toLowerCase();
export const tst = (amount) => parseEther(String(amount));
export const password = join(directory, "password");
export const newDirectory = () => mkdtempSync(join(directory, "peer-"));

export async function call(node, method, params = {}) {
  const response = await fetch(node.rpcUrl, {
    method: "POST",
    headers: { authorization: `Bearer ${node.apiToken}`, "content-type": "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }, (_, value) =>
      typeof value === "bigint" ? String(value) : value,
    ),
  });
  const { result, error } = await response.json();
  if (error) {
    throw Object.assign(new Error(`${method} was refused: ${error.message}`), error.data);
  }
  return result;
}

export const link = (await call(hub, "node_info")).joinLink;
export const invoiceOfBob = (amount, more) =>
  call(bob, "invoice_create", { assetId, amount, ...more });

export async function until(condition) {
  const end = Date.now() + PATIENCE_MILLIS;
  for (;;) {
    const value = await condition();
    if (value) {
      return value;
    }
    assert.ok(Date.now() < end, `never true: ${condition}`);
    await pause(100);
  }
}

/** The devnet's chain, or a copy of it. */
export function chainAt(rpcUrl) {
  const client = createTestClient({ mode: "anvil", transport: http(rpcUrl), pollingInterval: 100 })
    .extend(publicActions)
    .extend(walletActions);
  return {
    rpcUrl,
    client,
    tokensOf: (address) =>
      client.readContract({
        address: assetId,
        abi: TOKEN,
        functionName: "balanceOf",
        args: [address],
      }),
    giveGas: (address) => client.setBalance({ address, value: parseEther("1") }),
    /** As an issuer that seizes funds would. */
    async takeTokens(address, amount) {
      const before = await this.tokensOf(address);
      await this.giveGas(address);
      await client.impersonateAccount({ address });
      const transfer = { abi: TOKEN, functionName: "transfer", args: [assetId, amount] };
      await client.writeContract({ account: address, chain: null, address: assetId, ...transfer });
      await until(async () => (await this.tokensOf(address)) < before);
    },
    /** From an account of its own. */
    async send(transaction) {
      const account = privateKeyToAccount(generatePrivateKey());
      await this.giveGas(account.address);
      const hash = await client.sendTransaction({ account, chain: null, ...transaction });
      const receipt = await until(() =>
        client.getTransactionReceipt({ hash }).catch(() => undefined),
      );
      assert.equal(receipt.status, "success");
    },
  };
}

export const main = chainAt(chain.rpcUrl);

/** It has 100 TST, and no gas. */
export async function newWallet() {
  const key = generatePrivateKey();
  const wallet = privateKeyToAccount(key);
  const data = encodeFunctionData({
    abi: TOKEN,
    functionName: "mint",
    args: [wallet.address, tst(100)],
  });
  await main.send({ to: assetId, data });
  return { key, wallet };
}

/** A copy of the chain that no Java node sees, and whose time a test may move. */
export async function fork(test) {
  const anvil = spawn(
    join(CHECKOUT, "node_modules/.bin/anvil"),
    ["--fork-url", chain.rpcUrl, "--port", "0", "--block-time", "0.5", "--no-storage-caching"],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  test.after(() => anvil.kill());
  const port = await new Promise((resolve, reject) => {
    anvil.on("exit", reject);
    createInterface(anvil.stdout).on(
      "line",
      (line) => line.startsWith("Listening on") && resolve(line.split(":")[1]),
    );
  });
  return chainAt(`http://127.0.0.1:${port}`);
}

/** Gives the port. */
export async function listen(test, onSocket) {
  const server = createServer(onSocket).listen(0, "127.0.0.1");
  await once(server, "listening");
  test.after(() => server.close());
  return server.address().port;
}
