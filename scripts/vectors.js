// Prints the EIP-712 test vectors, as ethers computes them from the type definitions alone.
//
//   node scripts/vectors.js > docs/internals/eip712-vectors.json
import { N, SigningKey, TypedDataEncoder, ZeroAddress } from "ethers";
import { computeAddress, concat, id, sha256, solidityPacked, toBeHex } from "ethers";

/**
 * @typedef {Record<string, any>} Message
 * @typedef {{id: string, asset: string, amount: string, hash: string, expiry: string}} Lock
 * @typedef {{message: Message, structHash: string, digest: string, signatures: Message[]}} Vector
 */

const FIELDS = {
  Channel:
    "address aliceSigner,address alicePayout,address bobSigner,address bobPayout," +
    "uint32 disputeTimeout,bytes32 salt",
  Half:
    "bytes32 channelId,address payer,uint64 version,uint64 lastLockId,Total[] totals," +
    "bytes32 locksHash",
  Total: "address asset,uint128 paid,uint128 withdrawn",
  Withdrawal:
    "bytes32 channelId,address payer,address asset,uint128 fromTotal,uint128 toTotal," +
    "address recipient,uint128 fee",
  Close: "bytes32 channelId,bytes32 aliceHalf,bytes32 bobHalf",
  DisputeRequest: "bytes32 channelId",
  Invoice:
    "address payee,address asset,uint128 amount,bytes32 hash,uint64 expiry,uint32 margin," +
    "address[] hubs,string memo,bytes payeeData",
  Handshake:
    "uint8 role,address dialer,address listener,bytes32 dialerNonce,bytes32 listenerNonce," +
    "bytes32 certificateHash,uint32 version,uint64 features",
  Asset: "uint256 chainId,address ledger,address token",
  Stop: "address node,Asset asset",
  Quote:
    "Stop from,Stop to,uint128 flatFee,uint32 feePpm,uint128 rateTaken,uint128 rateGiven," +
    "uint32 gap,uint32 longestLock,uint64 until",
  Link: "Stop to,uint128 flatFee,uint32 feePpm",
  Exchange: "Asset from,Asset to,uint128 rateTaken,uint128 rateGiven",
  Advert: "address hub,uint64 version,string[] addresses,Link[] links,Exchange[] exchanges",
  StreamOffer:
    "address provider,address asset,uint128 pricePerHour,uint128 pricePerGiB,uint128 maxUnpaid," +
    "uint32 period,uint64 expiry,address[] hubs,string memo",
  Relayed:
    "address origin,address originHub,address destination,uint64 sentAt,string type,bytes payload",
};

/** @type {Record<string, (keyof typeof FIELDS)[]>} */
const NESTED = {
  Half: ["Total"],
  Quote: ["Stop", "Asset"],
  Advert: ["Link", "Exchange", "Stop", "Asset"],
};

/** Numbers are written as decimal strings, since many do not fit a double. */
const largest = (/** @type {bigint} */ bits) => String(2n ** bits - 1n);
const addressOf = (/** @type {string} */ name) => computeAddress(id(name));

const keys = { alice: id("alice"), bob: id("bob") };
const [alice, bob, token] = ["alice", "bob", "token"].map(addressOf);
const nodeDomain = { name: "Sluice", version: "1" };
const verifyingContract = addressOf("ledger");
const ledgerDomain = { ...nodeDomain, chainId: "4294967297", verifyingContract };

/** @param {keyof typeof FIELDS} struct */
function fieldsOf(struct) {
  return FIELDS[struct].split(",").map((field) => {
    const [type, name] = field.split(" ");
    return { type, name };
  });
}

/**
 * @param {keyof typeof FIELDS} struct
 * @param {Message} message
 * @param {string[]} signers private keys
 * @returns {Vector}
 */
function vector(struct, message, signers) {
  const structs = [struct, ...(NESTED[struct] ?? [])];
  const types = Object.fromEntries(structs.map((name) => [name, fieldsOf(name)]));
  const onNoChain = ["Handshake", "Quote", "Advert", "Relayed"].includes(struct);
  const domain = onNoChain ? nodeDomain : ledgerDomain;
  const digest = TypedDataEncoder.hash(domain, types, message);
  const signatures = signers.map((key) => {
    const { r, s, yParity, yParityAndS } = new SigningKey(key).sign(digest);
    return { signer: computeAddress(key), r, s, yParity, yParityAndS };
  });
  const structHash = TypedDataEncoder.hashStruct(struct, types, message);
  return { message, structHash, digest, signatures };
}

const usualChannel = {
  aliceSigner: alice,
  alicePayout: addressOf("alice's wallet"),
  bobSigner: bob,
  bobPayout: bob,
  disputeTimeout: "86400",
  salt: id("salt"),
};
const channels = [
  usualChannel,
  { ...usualChannel, disputeTimeout: "0", salt: toBeHex(0, 32) },
  { ...usualChannel, disputeTimeout: largest(32n), salt: toBeHex(largest(256n)) },
].map((message) => vector("Channel", message, []));
const channelId = channels[0].digest;
const both = [keys.alice, keys.bob];

/**
 * @param {string} name
 * @param {string} version
 * @param {Message[]} totals
 * @param {Lock[]} locks
 */
function half(name, version, totals = [], locks = [], payer = alice) {
  const packing = ["uint64", "address", "uint128", "bytes32", "uint64"];
  const packed = locks.map((lock) =>
    solidityPacked(packing, [lock.id, lock.asset, lock.amount, lock.hash, lock.expiry]),
  );
  const lastLockId = locks.at(-1)?.id ?? "0";
  const locksHash = sha256(concat(packed));
  const message = { channelId, payer, version, lastLockId, totals, locksHash };
  return { name, locks, ...vector("Half", message, both) };
}

/**
 * The lowest version on which Alice's signature has this trait.
 *
 * @param {string} name
 * @param {(signature: Message) => boolean} hasTrait
 */
function halfSigned(name, hasTrait) {
  for (let version = 1; ; version++) {
    const candidate = half(name, String(version));
    if (hasTrait(candidate.signatures[0])) {
      return candidate;
    }
  }
}

/** @param {number} number */
function lock(number) {
  return {
    id: String(number),
    asset: number % 2 === 0 ? ZeroAddress : token,
    amount: String(7n ** BigInt(number)),
    hash: sha256(id(`secret ${number}`)),
    expiry: String(1_800_000_000 + number),
  };
}

const most = largest(128n);
const totals = [
  { asset: ZeroAddress, paid: "1000000000000000000", withdrawn: "30" },
  { asset: token, paid: "1", withdrawn: "0" },
];
const aliceHalf = half("no locks", "7", totals);
const bobHalf = half("Bob's", "3", totals.slice(1), [], bob);
const halves = [
  half("empty", "0"),
  aliceHalf,
  bobHalf,
  half("one lock", "8", totals, [lock(1)]),
  half("many locks", "9", totals, Array.from({ length: 20 }, (_, index) => lock(index + 1))),
  half(
    "extremes",
    largest(63n),
    [{ asset: ZeroAddress, paid: most, withdrawn: most }],
    [
      { id: "1", asset: ZeroAddress, amount: "0", hash: toBeHex(0, 32), expiry: "0" },
      {
        id: largest(63n),
        asset: toBeHex(largest(160n)),
        amount: most,
        hash: toBeHex(largest(256n)),
        expiry: largest(40n),
      },
    ],
  ),
  halfSigned("y parity 0", ({ yParity }) => yParity === 0),
  halfSigned("y parity 1", ({ yParity }) => yParity === 1),
  halfSigned("leading zero in r", ({ r }) => r.startsWith("0x00")),
  halfSigned("leading zero in s", ({ s }) => s.startsWith("0x00")),
];

const order = { channelId, payer: alice, asset: ZeroAddress, recipient: addressOf("recipient") };
const withdrawals = [
  { half: "no locks", message: { ...order, fromTotal: "0", toTotal: "30", fee: "2" } },
  { half: "extremes", message: { ...order, fromTotal: "1", toTotal: most, fee: largest(127n) } },
].map(({ half, message }) => ({ half, ...vector("Withdrawal", message, [keys.alice]) }));

const closing = { channelId, aliceHalf: aliceHalf.structHash, bobHalf: bobHalf.structHash };
const close = { halves: [aliceHalf.name, bobHalf.name], ...vector("Close", closing, both) };

const invoice = { payee: bob, asset: token, hash: lock(1).hash };
const invoices = [
  { amount: "1", expiry: "0", margin: "0", hubs: [], memo: "", payeeData: "0x" },
  {
    amount: most,
    expiry: largest(40n),
    margin: largest(32n),
    hubs: [addressOf("first hub"), addressOf("second hub")],
    memo: "Caf\u00e9 \u{1f375}",
    payeeData: "0x00ff00",
  },
].map((terms) => vector("Invoice", { ...invoice, ...terms }, [keys.bob]));

const connection = {
  dialer: alice,
  listener: bob,
  dialerNonce: id("dialer"),
  listenerNonce: id("listener"),
  certificateHash: id("certificate"),
};
const handshakes = [
  { role: "1", version: "1", features: "0" },
  { role: "2", version: largest(32n), features: largest(64n) },
].map((terms, index) => vector("Handshake", { ...connection, ...terms }, [both[index]]));

const near = { chainId: ledgerDomain.chainId, ledger: verifyingContract, token };
const far = { chainId: "1", ledger: addressOf("far ledger"), token: ZeroAddress };
const leg = { from: { node: alice, asset: near }, gap: "60", longestLock: largest(32n) };
const noFee = { flatFee: "0", feePpm: "0" };
const highestFee = { flatFee: most, feePpm: "1000000" };
const rate = { rateTaken: "3", rateGiven: most };
const quotes = [
  { to: { node: bob, asset: near }, ...noFee, rateTaken: "0", rateGiven: "0", until: "0" },
  { to: { node: bob, asset: far }, ...highestFee, ...rate, until: largest(40n) },
].map((terms) => vector("Quote", { ...leg, ...terms }, [keys.alice]));

const adverts = [
  { version: "1", addresses: [], links: [], exchanges: [] },
  {
    version: largest(63n),
    addresses: ["hub.example:7420", "[::1]:1"],
    links: [
      { to: { node: bob, asset: near }, ...noFee },
      { to: { node: bob, asset: far }, ...highestFee },
    ],
    exchanges: [{ from: near, to: far, ...rate }],
  },
].map((offer) => vector("Advert", { hub: alice, ...offer }, [keys.alice]));

const prices = { pricePerHour: "3600", pricePerGiB: "7", maxUnpaid: most };
const offered = { period: "10", expiry: "1800000000", hubs: [bob], memo: "a film" };
const streamOffer = vector("StreamOffer", { provider: alice, asset: token, ...prices, ...offered }, [
  keys.alice,
]);
const way = { origin: alice, originHub: addressOf("hub"), destination: bob };
const content = { sentAt: "1800000000", type: "films.request", payload: "0x0001" };
const relayed = vector("Relayed", { ...way, ...content }, [keys.alice]);

// The mirror image of a good signature: valid ECDSA, which the contract and every node refuse.
const { r, s } = aliceHalf.signatures[0];
const highS = { half: aliceHalf.name, signer: alice, r, s: toBeHex(N - BigInt(s), 32) };

const vectors = {
  keys,
  ledgerDomain,
  nodeDomain,
  channels,
  halves,
  withdrawals,
  close,
  disputeRequest: vector("DisputeRequest", { channelId }, both),
  invoices,
  handshakes,
  quotes,
  adverts,
  streamOffer,
  relayed,
  highS,
};
console.log(JSON.stringify(vectors, null, 2));
