// The calls of docs/internals/contract.md, and those of a token.
import {
  type Abi,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type ContractFunctionReturnType,
  decodeFunctionResult,
  encodeAbiParameters,
  encodeFunctionData,
  parseAbi,
  parseAbiParameters,
} from "viem";
import { type Hex, fixed, join, keccak, slice } from "../formats/bytes.ts";
import {
  type Bound,
  closeDigest,
  disputeRequestDigest,
  halfDigest,
  packLocks,
  withdrawalDigest,
} from "../formats/digests.ts";
import { parityOf } from "../formats/keys.ts";
import type { Half, LedgerCall, Params, SignedHalf } from "../rules/values.ts";
import code from "./contract-code.json" with { type: "json" };
import type { Block, Provider } from "./provider.ts";

const CHANNEL =
  "struct Channel { address aliceSigner; address alicePayout; address bobSigner; address bobPayout; uint32 disputeTimeout; bytes32 salt; }";

export const LEDGER = parseAbi([
  CHANNEL,
  "struct Total { address asset; uint128 paid; uint128 withdrawn; }",
  "struct Half { address payer; uint64 version; uint64 lastLockId; Total[] totals; bytes locks; }",
  "struct Signature { bytes32 r; bytes32 yParityAndS; }",
  "struct SignedHalf { Half half; Signature payerSignature; Signature payeeSignature; }",
  "struct Withdrawal { address payer; address asset; uint128 fromTotal; uint128 toTotal; address recipient; uint128 fee; }",
  "struct HeldHalf { bytes32 hash; uint64 version; uint64 blockNumber; }",
  "struct Reveal { uint64 time; uint64 blockNumber; }",
  "function deposit(Channel channel, address party, address asset, uint128 amount) payable",
  "function withdraw(Channel channel, SignedHalf signed, Withdrawal order, Signature signature)",
  "function reveal(bytes32[] secrets)",
  "function dispute(Channel channel, SignedHalf alice, SignedHalf bob, Signature request)",
  "function settle(Channel channel, Half alice, Half bob, address[] assets)",
  "function close(Channel channel, Half alice, Half bob, Signature aliceSignature, Signature bobSignature, address[] assets)",
  "function stateOf(bytes32 id) view returns (uint8 status, uint64 deadline, uint64 unpaidAssets, HeldHalf alice, HeldHalf bob)",
  "function accountOf(bytes32 id, address asset) view returns (uint120, uint120, bool, uint128, uint128)",
  "function revealsOf(bytes32[] hashes) view returns (Reveal[])",
  "function logCount() view returns (uint256)",
  "event Opened(uint256 logNumber, bytes32 indexed channelId, address indexed aliceSigner, address indexed bobSigner, address alicePayout, address bobPayout, uint32 disputeTimeout, bytes32 salt)",
  "event Deposited(uint256 logNumber, bytes32 indexed channelId, address party, address asset, uint128 total)",
  "event Withdrawn(uint256 logNumber, bytes32 indexed channelId, address party, address asset, uint128 total, address recipient, uint128 fee)",
  "event Revealed(uint256 logNumber, bytes32 indexed hash, bytes32 secret, uint64 time)",
  "event HalfHeld(uint256 logNumber, bytes32 indexed channelId, bytes32 indexed hash, Half half)",
  "event Disputed(uint256 logNumber, bytes32 indexed channelId, uint64 deadline, bytes32 aliceHalfHash, uint64 aliceHalfBlock, bytes32 bobHalfHash, uint64 bobHalfBlock)",
  "event Concluded(uint256 logNumber, bytes32 indexed channelId)",
  "event PaidOut(uint256 logNumber, bytes32 indexed channelId, address asset, uint128 toAlice, uint128 toBob)",
  "event Credited(uint256 logNumber, address indexed owner, address asset, uint256 amount)",
  "event Claimed(uint256 logNumber, address indexed owner, address asset, uint256 amount, address recipient)",
]);

const DEPOSIT_TERMS = parseAbiParameters([
  "DepositTerms terms",
  CHANNEL,
  "struct DepositTerms { Channel channel; address party; address token; uint128 fee; }",
]);

export const TOKEN = parseAbi([
  "function name() view returns (string)",
  "function symbol() view returns (string)",
  "function decimals() view returns (uint8)",
  "function version() view returns (string)",
  "function DOMAIN_SEPARATOR() view returns (bytes32)",
  "function balanceOf(address owner) view returns (uint256)",
  "function allowance(address owner, address spender) view returns (uint256)",
  "function authorizationState(address owner, bytes32 nonce) view returns (bool)",
  "function approve(address spender, uint256 amount)",
]);

const CREATE2_DEPLOYER = "0x4e59b44847b379578588920ca78fbf26c0b4956c";
const NO_SIGNATURE = { r: fixed(0, 32), yParityAndS: fixed(0, 32) };

/** Nothing but the code with this hash can be at that address. */
const standardAddressOf = (codeHash: Hex) =>
  slice(keccak(join("0xff", CREATE2_DEPLOYER, fixed(0, 32), codeHash)), 12);

export const LEDGER_CREATION_HASH = code.ledgerCreationHash as Hex;
export const LEDGER_RUNTIME_HASH = code.ledgerRuntimeHash as Hex;
export const standardLedger = (): Hex => standardAddressOf(LEDGER_CREATION_HASH);

export const factoryOf = (ledger: Hex): Hex =>
  standardAddressOf(keccak(join(code.factoryCreation as Hex, fixed(BigInt(ledger), 32))));

/** A wallet sends its tokens there, so no provider is asked for it. */
export function depositAddressOf(params: Params, party: Hex, token: Hex, fee: bigint): Hex {
  const factory = factoryOf(params.ledger.contract);
  const forwarder = slice(keccak(join("0xd694", factory, "0x01")), 12);
  // The creation code of an ERC-1167 proxy.
  const proxy = join(
    "0x3d602d80600a3d3981f3363d3d373d3d3d363d73",
    forwarder,
    "0x5af43d82803e903d91602b57fd5bf3",
  );
  const terms = { channel: channelOf(params), party, token, fee };
  const salt = keccak(encodeAbiParameters(DEPOSIT_TERMS, [terms]));
  return slice(keccak(join("0xff", factory, salt, keccak(proxy))), 12);
}

/** A contract's views, at a block or else at the head. */
export function viewsOf<const A extends Abi>(provider: Provider, abi: A, address: Hex, at?: Block) {
  return async <N extends ContractFunctionName<A, "view">>(
    functionName: N,
    args: ContractFunctionArgs<A, "view", N>,
  ) => {
    const call = { abi: abi as Abi, functionName: functionName as string };
    const data = await provider.call(
      address,
      encodeFunctionData({ ...call, args: args as unknown[] }),
      at,
    );
    return decodeFunctionResult({ ...call, data }) as ContractFunctionReturnType<A, "view", N>;
  };
}

export function channelOf({ alice, bob, disputeTimeout, salt }: Params) {
  const [aliceSigner, alicePayout, bobSigner, bobPayout] = [
    alice.signer,
    alice.payout,
    bob.signer,
    bob.payout,
  ];
  return { aliceSigner, alicePayout, bobSigner, bobPayout, disputeTimeout, salt };
}

/** The form of EIP-2098, in which the top bit of s is the recovery id. */
function compact(signer: Hex, digest: Hex, signature: Hex) {
  const parity = BigInt(parityOf(signer, digest, signature) ?? 0);
  return {
    r: slice(signature, 0, 32),
    yParityAndS: fixed(BigInt(slice(signature, 32)) | (parity << 255n), 32),
  };
}

export function encodeCall(bound: Bound, self: Hex, call: LedgerCall): Hex {
  const abi = LEDGER;
  const channel = channelOf(bound.params);
  const { aliceSigner, bobSigner } = channel;
  const plain = (half: Half) => ({ ...half, locks: packLocks(half.locks) });
  const signed = ({ half, payerSignature, payeeSignature }: SignedHalf) => {
    const digest = halfDigest(bound, half);
    return {
      half: plain(half),
      payerSignature: compact(half.payer, digest, payerSignature),
      payeeSignature: compact(
        half.payer === aliceSigner ? bobSigner : aliceSigner,
        digest,
        payeeSignature,
      ),
    };
  };
  switch (call.type) {
    case "withdraw": {
      const signature = compact(self, withdrawalDigest(bound, call.withdrawal), call.signature);
      return encodeFunctionData({
        abi,
        functionName: "withdraw",
        args: [channel, signed(call.half), call.withdrawal, signature],
      });
    }
    case "reveal":
      return encodeFunctionData({ abi, functionName: "reveal", args: [call.secrets] });
    case "dispute": {
      const [alice, bob] = call.halves.map(signed);
      const request = call.request
        ? compact(self, disputeRequestDigest(bound), call.request)
        : NO_SIGNATURE;
      return encodeFunctionData({
        abi,
        functionName: "dispute",
        args: [channel, alice, bob, request],
      });
    }
    case "settle": {
      const [alice, bob] = call.halves.map(plain);
      return encodeFunctionData({
        abi,
        functionName: "settle",
        args: [channel, alice, bob, call.assets],
      });
    }
    case "close": {
      const [alice, bob] = call.halves.map(plain);
      const digest = closeDigest(bound, ...call.halves);
      const [byAlice, byBob] = [aliceSigner, bobSigner].map((signer, side) =>
        compact(signer, digest, call.signatures[side]),
      );
      return encodeFunctionData({
        abi,
        functionName: "close",
        args: [channel, alice, bob, byAlice, byBob, call.assets],
      });
    }
  }
}
