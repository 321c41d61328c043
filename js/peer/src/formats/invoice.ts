import { SluiceError } from "../errors.ts";
import type { Asset } from "../rules/values.ts";
import { type Hex, Reader, fixed, join, keccak, sizeOf, sized, slice, utf8 } from "./bytes.ts";
import { readChecked, tidy, writeChecked } from "./checked-text.ts";
import { digestIn, domainOf, hashOfText, hashOfWords, struct } from "./digests.ts";
import { type Signer, isSignedBy } from "./keys.ts";

export interface InvoiceTerms {
  asset: Asset;
  payee: Hex;
  /** 0 if the payer picks it. The payee data then ends with the payee's sealing key. */
  amount: bigint;
  hash: Hex;
  /** 0 for an address. */
  expiry: number;
  /** A lock must reach the payee with more than this many seconds left. */
  margin: number;
  hubs: Hex[];
  memo: string;
  payeeData: Hex;
}

export type Invoice = InvoiceTerms & { signature: Hex };

export const MOST_MEMO_BYTES = 500;
const PREFIX = "sluice1";
const ADDRESS_PREFIX = "sluiceaddr1";
const ISSUE_TIME_BYTES = 7;
const SEALING_KEY_BYTES = 64;
const MOST_HUBS = 8;
const MOST_PAYEE_BYTES = 256;
const WHOLE_ONLY = 2;
const TAKES_PARTS = 3;
const USUAL_LIFE_SECONDS = 3600;

const invoice = struct(
  "Invoice(address payee,address asset,uint128 amount,bytes32 hash,uint64 expiry,uint32 margin,address[] hubs,string memo,bytes payeeData)",
);

/** Keccak costs more than checking the signature does, and a payee's invoices mostly share these fields. */
function keepingLast<T>(hash: (value: T) => Hex): (value: T) => Hex {
  let last: { value: T; hash: Hex } | undefined;
  return (value) => (last = last?.value === value ? last : { value, hash: hash(value) }).hash;
}

const hashOfMemo = keepingLast(hashOfText);
const hashOfHubs = keepingLast((list: string) => hashOfWords(list ? (list.split(",") as Hex[]) : []));

function invoiceDigest(terms: InvoiceTerms): Hex {
  const { asset, payee, amount, hash, expiry, margin, hubs, memo, payeeData } = terms;
  const hashed = [hashOfHubs(hubs.join()), hashOfMemo(memo), keccak(payeeData)];
  return digestIn(
    domainOf(asset.ledger),
    invoice(payee, asset.token, amount, hash, expiry, margin, ...hashed),
  );
}

export function writeInvoice(terms: InvoiceTerms, payee: Signer): string {
  const { ledger, token } = terms.asset;
  return writeChecked(
    PREFIX,
    join(
      fixed(ledger.chainId, 8),
      ledger.contract,
      token,
      terms.payee,
      fixed(terms.amount, 16),
      terms.hash,
      fixed(terms.expiry, 8),
      fixed(terms.margin, 4),
      fixed(terms.hubs.length, 1),
      ...terms.hubs,
      sized(utf8(terms.memo)),
      sized(terms.payeeData),
      payee.sign(invoiceDigest(terms)),
    ),
  );
}

export const isAddress = ({ amount, expiry }: InvoiceTerms): boolean =>
  amount === 0n && expiry === 0;

/** An invoice or an address. It checks the payee's signature too. */
export function readInvoice(text: string): Invoice {
  try {
    const saysAddress = tidy(text).startsWith(ADDRESS_PREFIX);
    const from = readChecked(saysAddress ? ADDRESS_PREFIX : PREFIX, text);
    const terms: InvoiceTerms = {
      asset: {
        ledger: { chainId: from.number(8), contract: from.bytes(20) },
        token: from.bytes(20),
      },
      payee: from.bytes(20),
      amount: from.bigint(16),
      hash: from.bytes(32),
      expiry: from.number(8),
      margin: from.number(4),
      hubs: from.list(() => from.bytes(20)),
      memo: from.text(),
      payeeData: from.bytes(from.number(2)),
    };
    const signature = from.bytes(64);
    from.end();
    if (
      isAddress(terms) !== saysAddress ||
      (terms.amount === 0n && sizeOf(terms.payeeData) < ISSUE_TIME_BYTES + SEALING_KEY_BYTES) ||
      terms.hubs.length > MOST_HUBS ||
      sizeOf(utf8(terms.memo)) > MOST_MEMO_BYTES ||
      sizeOf(terms.payeeData) > MOST_PAYEE_BYTES
    ) {
      throw new RangeError("a field is out of range");
    }
    if (!isSignedBy(terms.payee, invoiceDigest(terms), signature)) {
      throw new RangeError("its payee has not signed it");
    }
    return { ...terms, signature };
  } catch (cause) {
    throw new SluiceError("INVALID_INVOICE", `This is not an invoice: ${(cause as Error).message}`);
  }
}

/** Payee data that says when an invoice was made, and that it takes parts. */
export const issuedAt = (millis: number): Hex => join(fixed(TAKES_PARTS, 1), fixed(millis, 6));

/** In milliseconds. */
export function issueTimeOf({ payeeData, expiry }: InvoiceTerms): number {
  const from = new Reader(payeeData);
  return from.left >= ISSUE_TIME_BYTES && [WHOLE_ONLY, TAKES_PARTS].includes(from.number(1))
    ? from.number(6)
    : (expiry - USUAL_LIFE_SECONDS) * 1000;
}

/** Only of an invoice with no amount, or an address. */
export const sealingKeyIn = ({ payeeData }: InvoiceTerms): Hex =>
  slice(payeeData, sizeOf(payeeData) - SEALING_KEY_BYTES);

/** In seconds. */
export function holdOf({ amount, payeeData }: InvoiceTerms): number {
  const data = slice(payeeData, 0, sizeOf(payeeData) - (amount > 0n ? 0 : SEALING_KEY_BYTES));
  return sizeOf(data) === ISSUE_TIME_BYTES + 4 && Number(slice(data, 0, 1)) === TAKES_PARTS
    ? Number(slice(data, ISSUE_TIME_BYTES))
    : 0;
}
