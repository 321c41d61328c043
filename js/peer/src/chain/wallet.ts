// The user's wallet: an account that holds its key, or a provider that asks its user.
import type { LocalAccount as ViemAccount, TypedDataDefinition } from "viem";
import type { Eip1193Provider, LocalAccount } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, lower, utf8 } from "../formats/bytes.ts";
import { type Bid, bidFor } from "./bids.ts";
import { type Provider, quantity } from "./provider.ts";

const DECLINED = 4001;

export interface Transaction {
  to: Hex;
  data: Hex;
  value: bigint;
  gas: bigint;
  /** The coin that its fee must leave in the wallet. */
  keep: bigint;
}

/** What it takes to replace a transaction that is not mined. */
export interface Sent {
  hash: Hex;
  nonce?: number;
}

export interface Wallet {
  readonly address: Hex;
  /** Whether it signs with nobody there. */
  readonly isUnattended: boolean;
  signText(text: string): Promise<Hex>;
  signTypedData(data: TypedDataDefinition): Promise<Hex>;
  /** One with a deadline that is stuck takes the place of whatever is ahead of it. */
  send(transaction: Transaction, replacing?: Sent, hasDeadline?: boolean): Promise<Sent>;
}

export async function walletOf(
  given: LocalAccount | Eip1193Provider,
  provider: Provider,
  chainId: number,
): Promise<Wallet> {
  // A viem wallet client is a provider, and may have an account that signs without it.
  const account = [given, (given as { account?: unknown } | undefined)?.account].find(
    (one) => (one as ViemAccount | undefined)?.address && (one as ViemAccount).signTransaction,
  );
  if (account) {
    return accountWallet(account as ViemAccount, provider, chainId);
  }
  if (typeof (given as Eip1193Provider | undefined)?.request !== "function") {
    throw new SluiceError(
      "INVALID_CONFIGURATION",
      "wallet must be a viem account or an EIP-1193 provider",
    );
  }
  return providerWallet(given as Eip1193Provider, chainId);
}

function accountWallet(account: ViemAccount, provider: Provider, chainId: number): Wallet {
  const countAt = async (block: string) =>
    Number(await provider.request("eth_getTransactionCount", account.address, block));
  /** By nonce. A refused one counts too, so that the next outbids one from before a restart. */
  const bids = new Map<number, Bid>();
  return {
    address: lower(account.address),
    isUnattended: true,
    signText: (message) => account.signMessage({ message }),
    signTypedData: (data) => account.signTypedData(data),
    async send({ to, data, value, gas, keep }, replacing, hasDeadline) {
      const [{ baseFee }, tip, balance, mined] = await Promise.all([
        provider.block("latest"),
        provider.request<Hex>("eth_maxPriorityFeePerGas"),
        provider.request<Hex>("eth_getBalance", account.address, "latest"),
        countAt("latest"),
      ]);
      bids.forEach((_, old) => old < mined && bids.delete(old));
      const stuck = (replacing?.nonce ?? -1) >= mined ? replacing?.nonce : undefined;
      const nonce = stuck === undefined ? await countAt("pending") : hasDeadline ? mined : stuck;
      if (stuck !== undefined) {
        provider.moveOn();
      }
      // A rollup takes its fee for the data from what is left.
      const affordable = ((BigInt(balance) - value - keep) * 15n) / 16n / gas;
      const market = { baseFee, suggestedTip: BigInt(tip), affordable };
      const bid = bidFor(market, stuck === undefined ? undefined : bids.get(nonce));
      bids.set(nonce, bid);
      const signed = await account.signTransaction({
        to,
        data,
        value,
        gas,
        maxFeePerGas: bid.maxFee,
        maxPriorityFeePerGas: bid.tip,
        chainId,
        nonce,
        type: "eip1559",
      });
      return { hash: await provider.request("eth_sendRawTransaction", signed), nonce };
    },
  };
}

async function providerWallet(wallet: Eip1193Provider, chainId: number): Promise<Wallet> {
  async function request<T>(method: string, ...params: unknown[]): Promise<T> {
    try {
      return (await wallet.request({ method, params } as never)) as T;
    } catch (cause) {
      const { code, message } = cause as { code?: number; message?: string };
      throw code === DECLINED
        ? new SluiceError("WALLET_DECLINED", "The request was declined in the wallet", { cause })
        : new SluiceError("WALLET_FAILED", `The wallet gave this for ${method}: ${message}`, {
            cause,
          });
    }
  }
  async function switchChain(): Promise<void> {
    if (Number(await request("eth_chainId")) !== chainId) {
      await request("wallet_switchEthereumChain", { chainId: quantity(chainId) });
    }
  }
  const from =
    (await request<Hex[]>("eth_accounts"))[0] ?? (await request<Hex[]>("eth_requestAccounts"))[0];
  if (!from) {
    throw new SluiceError("WALLET_FAILED", "The wallet has no account");
  }
  return {
    address: lower(from),
    isUnattended: false,
    signText: (text) => request("personal_sign", utf8(text), from),
    async signTypedData(data) {
      await switchChain();
      const json = JSON.stringify(data, (_, value) =>
        typeof value === "bigint" ? String(value) : value,
      );
      return request("eth_signTypedData_v4", from, json);
    },
    async send({ to, data, value, gas }) {
      await switchChain();
      const numbers = { value: quantity(value), gas: quantity(gas), chainId: quantity(chainId) };
      return { hash: await request("eth_sendTransaction", { from, to, data, ...numbers }) };
    },
  };
}
