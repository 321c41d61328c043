// A payment whose payer picks the secret, and a refund address, as a lock's metadata carries them.
import { gcm } from "@noble/ciphers/aes";
import { randomBytes } from "@noble/hashes/utils";
import type { Asset } from "../rules/values.ts";
import { type Hex, Reader, fixed, join, sha256, sized, toBytes, toHex, utf8 } from "./bytes.ts";
import { hashOfWords } from "./digests.ts";
import { type Invoice, isAddress, sealingKeyIn } from "./invoice.ts";
import { type SealingKeys, seal } from "./sealing.ts";

const PAYMENT = 3;
const [TO_INVOICE, TO_ADDRESS, REFUND] = [1, 2, 3];
const TERMS_BYTES = 32 + 48 + 16 + 1 + 32;
const NONCE_BYTES = 12;

/** Who takes a payment's refunds. */
export interface RefundTo {
  node: Hex;
  margin: number;
  hub: Hex;
  keys: SealingKeys;
}

/** What the payer picks. */
export interface Choice {
  seed: Hex;
  total: bigint;
  note: string;
}

export interface Refund {
  secret: Hex;
  asset: Hex;
  total: bigint;
  /** The hash of the payment that it refunds. */
  of: Hex;
  memo: string;
}

const bytesOf = ({ ledger, token }: Asset) =>
  join(fixed(ledger.chainId, 8), ledger.contract, token);

/** Only those who have seen the invoice know it, and no hub has. */
const keyOf = ({ signature }: Invoice) => sha256(join(utf8("Sluice invoice key"), signature));

const ticketFor = (keys: SealingKeys, asset: Hex, hash: Hex) =>
  keys.mac(join(utf8("refund"), asset, hash));

function refundAddress({ node, margin, hub, keys }: RefundTo, asset: Asset, hash: Hex): Hex {
  return join(
    node,
    fixed(margin, 4),
    fixed(1, 1),
    hub,
    keys.publicKey,
    ticketFor(keys, bytesOf(asset), hash),
  );
}

function base64Url(content: Hex): string {
  return btoa(String.fromCharCode(...toBytes(content)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

/** The metadata with which a payment of a fixed invoice can be refunded. */
export function refundNote(invoice: Invoice, to: RefundTo): string {
  const nonce = randomBytes(NONCE_BYTES);
  const address = toBytes(refundAddress(to, invoice.asset, invoice.hash));
  const encrypted = gcm(toBytes(keyOf(invoice)), nonce).encrypt(address);
  return `refund:${base64Url(join(fixed(invoice.margin, 4), hashOfWords(invoice.hubs), toHex(nonce), toHex(encrypted)))}`;
}

/** The lock's hash and metadata for an address, or an invoice with no amount. */
export function sealPayment(
  invoice: Invoice,
  { seed, total, note }: Choice,
  now: number,
  to?: RefundTo,
): { hash: Hex; meta: string } {
  const reusable = isAddress(invoice);
  const target = fixed(reusable ? TO_ADDRESS : TO_INVOICE, 1);
  const terms = join(seed, bytesOf(invoice.asset), fixed(total, 16), target, invoice.hash);
  const hash = sha256(sha256(terms));
  const content = join(
    fixed(PAYMENT, 1),
    fixed(now, 8),
    terms,
    reusable ? fixed(0, 32) : keyOf(invoice),
    sized(utf8(reusable ? invoice.memo : "")),
    sized(utf8(note)),
    to ? refundAddress(to, invoice.asset, hash) : "0x",
  );
  return { hash, meta: `sealed:${base64Url(seal(sealingKeyIn(invoice), content))}` };
}

/** Only a refund that this peer has asked for, in this asset, and for a lock with this hash. */
export function openRefund(
  keys: SealingKeys,
  asset: Asset,
  hash: Hex,
  meta: string,
): Refund | undefined {
  const sealed = /(?:^| )sealed:([\w-]+)$/.exec(meta)?.[1];
  if (!sealed) {
    return undefined;
  }
  try {
    const text = atob(sealed.replaceAll("-", "+").replaceAll("_", "/"));
    const from = new Reader(keys.open(toHex(Uint8Array.from(text, (one) => one.charCodeAt(0)))));
    const [kind, , terms, ticket, memo] = [
      from.number(1),
      from.bytes(8),
      from.bytes(TERMS_BYTES),
      from.bytes(32),
      from.text(),
    ];
    const term = new Reader(terms);
    const [, inAsset, total, target, of] = [
      term.bytes(32),
      term.bytes(48),
      term.bigint(16),
      term.number(1),
      term.bytes(32),
    ];
    const secret = sha256(terms);
    const isOurs =
      kind === PAYMENT &&
      target === REFUND &&
      inAsset === bytesOf(asset) &&
      ticket === ticketFor(keys, inAsset, of);
    return isOurs && sha256(secret) === hash
      ? { secret, asset: asset.token, total, of, memo }
      : undefined;
  } catch {
    // It is a stranger's, and opens to nothing.
    return undefined;
  }
}
