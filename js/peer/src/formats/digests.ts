// The EIP-712 digests of docs/internals/contract.md, written out: they are on every payment's path.
import type { Half, Ledger, Lock, Params, Stop, Terms, Withdrawal } from "../rules/values.ts";
import { type Hex, fixed, join, keccak, sha256, utf8 } from "./bytes.ts";

type Field = Hex | bigint | number;

const word = (field: Field): Hex =>
  typeof field === "string" ? `0x${field.slice(2).padStart(64, "0")}` : fixed(field, 32);

export const hashOfWords = (fields: readonly Field[]): Hex => keccak(join(...fields.map(word)));
export const hashOfText = (text: string): Hex => keccak(utf8(text));

export function struct(type: string): (...fields: Field[]) => Hex {
  const typeHash = hashOfText(type);
  return (...fields) => hashOfWords([typeHash, ...fields]);
}

export const digestIn = (domain: Hex, hash: Hex): Hex => keccak(join("0x1901", domain, hash));

const TOTAL = "Total(address asset,uint128 paid,uint128 withdrawn)";
const ASSET = "Asset(uint256 chainId,address ledger,address token)";
const STOP = "Stop(address node,Asset asset)";
const NAME_AND_VERSION = [hashOfText("Sluice"), hashOfText("1")];

export const NODE_DOMAIN = struct("EIP712Domain(string name,string version)")(...NAME_AND_VERSION);

const domain = struct(
  "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)",
);
const channel = struct(
  "Channel(address aliceSigner,address alicePayout,address bobSigner,address bobPayout,uint32 disputeTimeout,bytes32 salt)",
);
const half = struct(
  `Half(bytes32 channelId,address payer,uint64 version,uint64 lastLockId,Total[] totals,bytes32 locksHash)${TOTAL}`,
);
const total = struct(TOTAL);
const withdrawal = struct(
  "Withdrawal(bytes32 channelId,address payer,address asset,uint128 fromTotal,uint128 toTotal,address recipient,uint128 fee)",
);
const close = struct("Close(bytes32 channelId,bytes32 aliceHalf,bytes32 bobHalf)");
const disputeRequest = struct("DisputeRequest(bytes32 channelId)");
const asset = struct(ASSET);
const stop = struct(STOP + ASSET);
const quote = struct(
  `Quote(Stop from,Stop to,uint128 flatFee,uint32 feePpm,uint128 rateTaken,uint128 rateGiven,uint32 gap,uint32 longestLock,uint64 until)${ASSET}${STOP}`,
);
const handshake = struct(
  "Handshake(uint8 role,address dialer,address listener,bytes32 dialerNonce,bytes32 listenerNonce,bytes32 certificateHash,uint32 version,uint64 features)",
);

let lastDomain: (Ledger & { separator: Hex }) | undefined;

export function domainOf({ chainId, contract }: Ledger): Hex {
  if (lastDomain?.chainId !== chainId || lastDomain.contract !== contract) {
    lastDomain = { chainId, contract, separator: domain(...NAME_AND_VERSION, chainId, contract) };
  }
  return lastDomain.separator;
}

export function channelIdOf({ ledger, alice, bob, disputeTimeout, salt }: Params): Hex {
  const hash = channel(alice.signer, alice.payout, bob.signer, bob.payout, disputeTimeout, salt);
  return digestIn(domainOf(ledger), hash);
}

export function packLocks(locks: readonly Lock[]): Hex {
  return join(
    ...locks.map((lock) =>
      join(fixed(lock.id, 8), lock.asset, fixed(lock.amount, 16), lock.hash, fixed(lock.expiry, 8)),
    ),
  );
}

/** What a channel's digests are bound to. */
export interface Bound {
  readonly id: Hex;
  readonly params: Params;
}

export function hashOfHalf(id: Hex, { payer, version, lastLockId, totals, locks }: Half): Hex {
  const ofTotals = hashOfWords(totals.map((one) => total(one.asset, one.paid, one.withdrawn)));
  return half(id, payer, version, lastLockId, ofTotals, sha256(packLocks(locks)));
}

export function halfDigest({ id, params }: { id: Hex; params: { ledger: Ledger } }, of: Half): Hex {
  return digestIn(domainOf(params.ledger), hashOfHalf(id, of));
}

export function withdrawalDigest({ id, params }: Bound, order: Withdrawal): Hex {
  const { payer, fromTotal, toTotal, recipient, fee } = order;
  const hash = withdrawal(id, payer, order.asset, fromTotal, toTotal, recipient, fee);
  return digestIn(domainOf(params.ledger), hash);
}

export function closeDigest({ id, params }: Bound, alice: Half, bob: Half): Hex {
  return digestIn(domainOf(params.ledger), close(id, hashOfHalf(id, alice), hashOfHalf(id, bob)));
}

export function disputeRequestDigest({ id, params }: Bound): Hex {
  return digestIn(domainOf(params.ledger), disputeRequest(id));
}

export function quoteDigest(from: Stop, to: Stop, terms: Omit<Terms, "signature">): Hex {
  const [fromHash, toHash] = [from, to].map(({ node, asset: { ledger, token } }) =>
    stop(node, asset(ledger.chainId, ledger.contract, token)),
  );
  const { flat, ppm, rateTaken, rateGiven, gap, longestLock, until } = terms;
  const hash = quote(fromHash, toHash, flat, ppm, rateTaken, rateGiven, gap, longestLock, until);
  return digestIn(NODE_DOMAIN, hash);
}

export interface Handshake {
  dialer: Hex;
  listener: Hex;
  dialerNonce: Hex;
  listenerNonce: Hex;
  /** Over WebSocket, the hash of the Noise handshake. */
  certificateHash: Hex;
  version: number;
  features: bigint;
}

export function handshakeDigest(role: 1 | 2, of: Handshake): Hex {
  const { dialer, listener, dialerNonce, listenerNonce, certificateHash, version, features } = of;
  return digestIn(
    NODE_DOMAIN,
    handshake(
      role,
      dialer,
      listener,
      dialerNonce,
      listenerNonce,
      certificateHash,
      version,
      features,
    ),
  );
}
