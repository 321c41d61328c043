// The payer of `./sluice bench hot --js`: node bench-payer.js LINK RPC_URL DIRECTORY
// It prints its wallet's address. Then it answers each line "ID CALL ARGUMENT" with "ID ok RESULT" or "ID failed WHY".
import { createInterface } from "node:readline";
import { Peer } from "sluice-peer";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";

const [link, rpcUrl, directory] = process.argv.slice(2);
const wallet = privateKeyToAccount(generatePrivateKey());
const peer = await Peer.open({ link, rpcUrl, wallet, directory });

/** @type {Record<string, (argument: string) => Promise<string>>} */
const calls = {
  async deposit(amount) {
    await peer.deposit(amount);
    return peer.address;
  },
  async holding(assetId) {
    const { channelAddress, balances } = peer.status();
    return `${channelAddress} ${balances.find((one) => one.assetId === assetId.toLowerCase())?.spendable}`;
  },
  async pay(invoice) {
    const { status, fee, failure } = await peer.pay(invoice);
    if (status !== "succeeded") {
      throw new Error(`${status}, ${failure?.message}`);
    }
    return fee;
  },
};

/**
 * The answers of one round go out in one write.
 *
 * @param {string} line
 */
function answer(line) {
  process.stdout.cork();
  process.stdout.write(`${line.replaceAll("\n", " ")}\n`);
  setImmediate(() => process.stdout.uncork());
}

answer(wallet.address);
for await (const line of createInterface(process.stdin)) {
  const [id, name, ...argument] = line.split(" ");
  calls[name](argument.join(" ")).then(
    (result) => answer(`${id} ok ${result}`),
    (error) => answer(`${id} failed ${error.message}`),
  );
}
await peer.stop();
