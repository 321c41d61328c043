// The devnet's hub, as a thief who has its key.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Wallet } from "ethers";
import { chain, hub, main, password } from "./devnet.js";
import { inner } from "./peers.js";

/** With the empty halves, as if it had paid nothing. Gives the check that somebody has answered. */
export async function disputeAsTheHub(client, on = main) {
  const contract = { address: chain.ledger, abi: inner.LEDGER };
  const [{ args }] = await main.client.getContractEvents({
    ...contract,
    eventName: "Opened",
    args: { aliceSigner: client },
    fromBlock: 0n,
  });
  const params = {
    ...args,
    ledger: { chainId: Number(chain.chainId), contract: inner.lower(chain.ledger) },
    alice: { signer: client, payout: args.alicePayout },
    bob: { signer: inner.lower(args.bobSigner), payout: args.bobPayout },
  };
  const channel = { id: args.channelId, params };
  const [keystore, words] = [join(hub.home, "key.json"), password].map((file) =>
    readFileSync(file, "utf8").trim(),
  );
  const thief = inner.signerOf((await Wallet.fromEncryptedJson(keystore, words)).privateKey);
  const request = thief.sign(inner.disputeRequestDigest(channel));
  const halves = [client, thief.address].map(inner.emptyHalf);
  await on.send({
    to: chain.ledger,
    data: inner.encodeCall(channel, thief.address, { type: "dispute", halves, request }),
  });
  const state = () => on.client.readContract({ ...contract, functionName: "stateOf", args: [channel.id] });
  return async () => (await state())[4].version > 0n;
}
