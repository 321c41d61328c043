// The scheme "exact" as @x402/evm has it, with a facilitator in this process that settles on the devnet's chain.
import { x402Facilitator } from "@x402/core/facilitator";
import { toFacilitatorEvmSigner } from "@x402/evm";
import { ExactEvmScheme as Client } from "@x402/evm/exact/client";
import { ExactEvmScheme as Facilitator } from "@x402/evm/exact/facilitator";
import { ExactEvmScheme as Server } from "@x402/evm/exact/server";
import { wrapFetchWithPaymentFromConfig } from "@x402/fetch";
import { createWalletClient, http, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { chain, main } from "../peer/devnet.js";
import { network, PRICE } from "./devnet.js";

export const newAccount = () => privateKeyToAccount(generatePrivateKey());

const account = newAccount();
await main.giveGas(account.address);
const signer = createWalletClient({ account, transport: http(chain.rpcUrl), pollingInterval: 100 }).extend(publicActions);
const local = new x402Facilitator().register(network, new Facilitator(toFacilitatorEvmSigner({ ...signer, address: account.address })));

export const facilitator = {
  getSupported: async () => local.getSupported(),
  verify: (payment, offer) => local.verify(payment, offer),
  settle: (payment, offer) => local.settle(payment, offer),
};

export const serverScheme = new Server();

/** A route's entry. It has the asset and the price of Sluice's, so only the scheme tells them apart. */
export function entryFor(payTo) {
  return { scheme: "exact", network, payTo, price: { asset: chain.token, amount: String(PRICE), extra: { name: "Test Token", version: "1" } } };
}

/** The official client, which pays from this account. */
export function payingFrom(wallet, transport = fetch) {
  return wrapFetchWithPaymentFromConfig(transport, {
    schemes: [{ network, client: new Client(wallet) }],
    spendControls: { allowedAssets: [{ network, asset: chain.token, maxAmountPerPayment: String(PRICE) }] },
  });
}
