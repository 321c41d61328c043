// Failures and payments in plain words.
import type { AssetInfo, Payment, Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { cleanText } from "../../ui/user-text.tsx";

const DECLINED_IN_WALLET = 4001;

/** Where the peer's own words are for a programmer. */
const REASONS: Record<string, string | undefined> = {
  WALLET_DECLINED: "You declined it in your wallet",
  FEE_TOO_HIGH: "The fee has gone up, so nothing was sent. Go back to see the new one",
  INVALID_KEY: "That is not the key that you saved for this wallet",
  SHUTTING_DOWN: "The wallet has stopped in this tab. Its activity will show how this has ended",
};

export function sentenceOf(error: unknown): string {
  const { reason = "", code, message } = (error ?? {}) as Record<string, string | undefined>;
  const known = REASONS[Number(code) === DECLINED_IN_WALLET ? "WALLET_DECLINED" : reason];
  const text = cleanText(known ?? message ?? String(error));
  return text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, ".");
}

/** Any node on a payment's way, and its payee, can word its failure. */
export function whyFailed({ kind, failure }: Payment): string {
  const quoted = cleanText(failure?.message ?? "").replace(/[“”"]/g, "'");
  return kind === "invoice" || kind === "address"
    ? `This reason may be a stranger's words: “${quoted}”`
    : sentenceOf(failure);
}

export const mayHaveHappened = (error: unknown): boolean =>
  (error as { mayHaveHappened?: boolean }).mayHaveHappened === true;

/** It is stored as failed, and yet its funds may have moved. */
export const isUnknown = ({ failure }: Payment): boolean => failure?.reason === "HISTORY_LOST";

export const assetOf = (peer: Peer, assetId: string): AssetInfo =>
  peer.assets.find((asset) => asset.assetId === assetId) ?? {
    assetId: "0x",
    symbol: "units",
    decimals: 0,
  };

export const isCoin = ({ assetId }: AssetInfo): boolean => /^0x0{40}$/.test(assetId);

export const amountOf = (peer: Peer, { assetId, amount }: Pick<Payment, "assetId" | "amount">) =>
  formatAmount(amount, assetOf(peer, assetId));

export function titleOf({ kind, direction }: Payment): string {
  const titles: Partial<Record<Payment["kind"], string>> = {
    deposit: "Added",
    withdrawal: "Taken out",
    payout: "Taken out",
    refund: "Refund",
    direct: direction === "sent" ? "Hub's fee" : "From the hub",
  };
  return titles[kind] ?? (direction === "sent" ? "Paid" : "Received");
}

export function roughly(seconds: number): string {
  const units = Object.entries({ days: 86_400, hours: 3_600, minutes: 60 });
  const [unit, size] = units.find(([, one]) => seconds >= 2 * one) ?? ["seconds", 1];
  return `${Math.ceil(seconds / size)} ${unit}`;
}
