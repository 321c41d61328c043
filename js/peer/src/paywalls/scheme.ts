// The scheme "sluice" for the official x402 client, on the plug-in of sluice-x402.
import { SluiceError as BuyerError } from "sluice-x402/buyer";
import { ProofScheme, type ProofOrder } from "sluice-x402/scheme";
import type { SluiceError } from "../errors.ts";
import type { X402Scheme } from "./api.ts";
import type { PeerPayer } from "./payer.ts";

export function schemeOf(payer: PeerPayer, chainId: number): X402Scheme {
  const orders = new WeakMap<ProofOrder, Parameters<PeerPayer["pay"]>[0]>();

  /** The payer pays an order once, so a repeat only waits for its end. */
  async function send(order: ProofOrder) {
    if (!orders.has(order)) {
      await checkInvoice(payer, order);
      orders.set(order, { invoice: order.invoice, maxFee: BigInt(order.maxFee), refundable: false });
    }
    const outcome = await payer.pay(orders.get(order)!);
    return outcome.failure
      ? { status: "failed", failure: outcome.failure.cause as SluiceError }
      : { status: "succeeded", preImage: outcome.preImage };
  }

  return { network: `eip155:${chainId}`, client: new ProofScheme({ send, find: send }) };
}

/** The client's spend controls have seen only the offer, so the invoice must keep to that. */
async function checkInvoice(payer: PeerPayer, order: ProofOrder): Promise<void> {
  const terms = await payer.termsOf(order.invoice).catch(() => undefined);
  if (
    !terms ||
    terms.hold ||
    terms.network !== `eip155:${order.fromChainId}` ||
    terms.asset !== String(order.fromAssetId).toLowerCase() ||
    terms.amount === 0n ||
    terms.amount + BigInt(order.maxFee) > BigInt(order.maxAmount)
  ) {
    throw new BuyerError(
      "INVALID_INVOICE",
      "The seller's invoice is not for the amount and asset of its offer",
    );
  }
}
