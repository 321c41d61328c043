// The EIP-712 digests of docs/internals/contract.md.
import { TypedDataEncoder, concat, sha256, solidityPacked } from "ethers";

/**
 * @import { Half, Ledger, Lock, Stop, Terms } from "./messages.js"
 * @import { Invoice } from "./invoice.js"
 *
 * @typedef {object} Parameters the contract's `Channel`
 * @property {string} aliceSigner
 * @property {string} alicePayout
 * @property {string} bobSigner
 * @property {string} bobPayout
 * @property {number} disputeTimeout
 * @property {string} salt
 */

const NODE_DOMAIN = { name: "Sluice", version: "1" };

const CHANNEL = types(
  "Channel(address aliceSigner,address alicePayout,address bobSigner,address bobPayout," +
    "uint32 disputeTimeout,bytes32 salt)",
);
const HALF = types(
  "Half(bytes32 channelId,address payer,uint64 version,uint64 lastLockId,Total[] totals," +
    "bytes32 locksHash)",
  "Total(address asset,uint128 paid,uint128 withdrawn)",
);
const CLOSE = types("Close(bytes32 channelId,bytes32 aliceHalf,bytes32 bobHalf)");
const INVOICE = types(
  "Invoice(address payee,address asset,uint128 amount,bytes32 hash,uint64 expiry,uint32 margin," +
    "address[] hubs,string memo,bytes payeeData)",
);
const HANDSHAKE = types(
  "Handshake(uint8 role,address dialer,address listener,bytes32 dialerNonce," +
    "bytes32 listenerNonce,bytes32 certificateHash,uint32 version,uint64 features)",
);
const QUOTE = types(
  "Quote(Stop from,Stop to,uint128 flatFee,uint32 feePpm,uint128 rateTaken,uint128 rateGiven," +
    "uint32 gap,uint32 longestLock,uint64 until)",
  "Stop(address node,Asset asset)",
  "Asset(uint256 chainId,address ledger,address token)",
);

/** @param {Record<string, unknown>} handshake */
export function handshakeDigest(handshake) {
  return TypedDataEncoder.hash(NODE_DOMAIN, HANDSHAKE, handshake);
}

/**
 * @param {Ledger} ledger
 * @param {Parameters} parameters
 */
export function channelId(ledger, parameters) {
  return TypedDataEncoder.hash(domainOf(ledger), CHANNEL, parameters);
}

/**
 * @param {Ledger} ledger
 * @param {string} channel
 * @param {Half} half
 */
export function halfDigest(ledger, channel, half) {
  return TypedDataEncoder.hash(domainOf(ledger), HALF, halfStruct(channel, half));
}

/**
 * @param {Ledger} ledger
 * @param {string} channel
 * @param {Half} alice
 * @param {Half} bob
 */
export function closeDigest(ledger, channel, alice, bob) {
  const [aliceHalf, bobHalf] = [alice, bob].map((half) =>
    TypedDataEncoder.hashStruct("Half", HALF, halfStruct(channel, half)),
  );
  return TypedDataEncoder.hash(domainOf(ledger), CLOSE, { channelId: channel, aliceHalf, bobHalf });
}

/** @param {Invoice} invoice */
export function invoiceDigest(invoice) {
  const { ledger, token } = invoice.asset;
  return TypedDataEncoder.hash(domainOf(ledger), INVOICE, { ...invoice, asset: token });
}

/**
 * @param {Stop} from the hub, and the asset in which it is paid
 * @param {Stop} to
 * @param {Terms} terms
 */
export function quoteDigest(from, to, terms) {
  return TypedDataEncoder.hash(NODE_DOMAIN, QUOTE, {
    from: stopStruct(from),
    to: stopStruct(to),
    flatFee: terms.fee.flat,
    feePpm: terms.fee.ppm,
    rateTaken: terms.rate?.taken ?? 0n,
    rateGiven: terms.rate?.given ?? 0n,
    gap: terms.gapSeconds,
    longestLock: terms.longestLockSeconds,
    until: terms.until,
  });
}

/** @param {Lock[]} locks */
export function packLocks(locks) {
  const layout = ["uint64", "address", "uint128", "bytes32", "uint64"];
  return concat(
    locks.map(({ id, asset, amount, hash, expiry }) =>
      solidityPacked(layout, [id, asset, amount, hash, expiry]),
    ),
  );
}

/**
 * @param {string} channel
 * @param {Half} half
 */
function halfStruct(channel, half) {
  return { ...half, channelId: channel, locksHash: sha256(packLocks(half.locks)) };
}

/** @param {Stop} stop */
function stopStruct({ node, asset: { ledger, token } }) {
  return { node, asset: { chainId: ledger.chainId, ledger: ledger.contract, token } };
}

/** @param {Ledger} ledger */
function domainOf({ chainId, contract }) {
  return { ...NODE_DOMAIN, chainId, verifyingContract: contract };
}

/** @param {string[]} typeStrings */
function types(...typeStrings) {
  return Object.fromEntries(
    typeStrings.map((typeString) => {
      const [struct, members] = typeString.split(/[()]/);
      const fields = members.split(",").map((member) => member.split(" "));
      return [struct, fields.map(([type, name]) => ({ type, name }))];
    }),
  );
}
