// The EIP-3009 authorisation with which the hub sends a deposit.
import { hashDomain, hashTypedData } from "viem";
import type { Payment } from "../api.ts";
import { TOKEN, depositAddressOf, factoryOf, viewsOf } from "../chain/contracts.ts";
import { isRevert } from "../chain/provider.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, join, keccak, lower, sizeOf, toBytes, utf8 } from "../formats/bytes.ts";
import { parityOf, withLowS } from "../formats/keys.ts";
import { chainDelay } from "../rules/draft.ts";
import type { ChannelState } from "../rules/state.ts";
import { writeAmount } from "../wire/values.ts";
import type { Core } from "./core.ts";
import type { Entry } from "./history.ts";

const SHORTEST_VALIDITY_SECONDS = 600;
const TYPES = {
  EIP712Domain: [
    { name: "name", type: "string" },
    { name: "version", type: "string" },
    { name: "chainId", type: "uint256" },
    { name: "verifyingContract", type: "address" },
  ],
  ReceiveWithAuthorization: [
    { name: "from", type: "address" },
    { name: "to", type: "address" },
    { name: "value", type: "uint256" },
    { name: "validAfter", type: "uint256" },
    { name: "validBefore", type: "uint256" },
    { name: "nonce", type: "bytes32" },
  ],
} as const;

type Domain = { name: string; version: string; chainId: bigint; verifyingContract: Hex };

/** Missing unless the token, the wallet and the chain all allow a deposit by the hub. */
export async function domainIfGasless(core: Core, token: Hex): Promise<Domain | undefined> {
  const { provider, network, wallet } = core;
  const view = viewsOf(provider, TOKEN, token);
  const [factoryCode, walletCode] = await Promise.all([
    provider.codeAt(factoryOf(network.ledger.contract)),
    provider.codeAt(wallet.address),
  ]);
  try {
    const [name, version, separator] = await Promise.all([
      view("name", []),
      view("version", []),
      view("DOMAIN_SEPARATOR", []),
      view("authorizationState", [wallet.address, keccak("0x")]),
    ]);
    const domain = {
      name,
      version,
      chainId: BigInt(network.ledger.chainId),
      verifyingContract: token,
    };
    return factoryCode !== "0x" &&
      walletCode === "0x" &&
      hashDomain({ domain, types: TYPES }) === separator
      ? domain
      : undefined;
  } catch (error) {
    if (error instanceof SluiceError && !isRevert(error)) {
      throw error;
    }
    return undefined;
  }
}

export async function authorize(
  core: Core,
  payment: Payment,
  state: ChannelState,
  domain: Domain,
): Promise<Entry> {
  const { network, wallet, signer, watcher } = core;
  const fee = BigInt(payment.fee);
  const to = depositAddressOf(state.params, signer.address, payment.assetId, fee);
  // The token carries out at most one try of a deposit, whatever becomes of our data.
  const nonce = keccak(join(state.id, utf8(payment.paymentId)));
  const validBefore =
    watcher.head!.time + Math.max(SHORTEST_VALIDITY_SECONDS, 2 * chainDelay(network.times));
  const value = BigInt(payment.amount) + fee;
  const message = {
    from: wallet.address,
    to,
    value,
    validAfter: 0n,
    validBefore: BigInt(validBefore),
    nonce,
  };
  const data = {
    domain,
    types: TYPES,
    primaryType: "ReceiveWithAuthorization",
    message,
  } as const;
  const signed = lower(await wallet.signTypedData(data));
  const signature = sizeOf(signed) === 65 ? withLowS(signed) : undefined;
  const parity = signature && parityOf(wallet.address, hashTypedData(data), signature);
  if (!signature || parity === undefined) {
    throw new SluiceError("WALLET_FAILED", `The signature is not that of ${wallet.address}`);
  }
  return { payment, authorization: { nonce, validBefore, signature, oddY: parity === 1 } };
}

export function askHub(core: Core, { payment, authorization }: Entry): void {
  const { nonce, validBefore, signature, oddY } = authorization!;
  const fee = BigInt(payment.fee);
  const signed = {
    from: toBytes(core.wallet.address),
    value: writeAmount(BigInt(payment.amount) + fee),
    validBefore: BigInt(validBefore),
    nonce: toBytes(nonce),
    signature: toBytes(signature),
    oddY,
  };
  const kind = {
    case: "deposit",
    value: { fee: writeAmount(fee), authorization: signed },
  } as const;
  if (core.hub.takesGaslessQuestions) {
    core.hub.send({
      case: "gaslessQuestion",
      value: { channel: toBytes(payment.channelAddress), asset: toBytes(payment.assetId), kind },
    });
  }
}
