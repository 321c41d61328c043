// Has the wallet send the ledger calls that the rules ask for. The rules repeat a call until the
// chain shows it, so nothing here is stored.
import { encodeCall } from "../chain/contracts.ts";
import { isRevert, quantity } from "../chain/provider.ts";
import type { Sent, Transaction } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import type { Hex } from "../formats/bytes.ts";
import { chainDelay } from "../rules/draft.ts";
import type { ChannelState } from "../rules/state.ts";
import type { LedgerCall } from "../rules/values.ts";
import type { Core } from "./core.ts";

const MILLIS_AFTER_A_DECLINE = 600_000;

interface Job {
  hasDeadline: boolean;
  wantedAt: number;
  notBefore: number;
  data?: Hex;
  sent?: Sent;
}

export class Outbox {
  /** Why the last call was not sent. */
  trouble?: SluiceError;
  readonly #core: Core;
  readonly #jobs = new Map<string, Job>();
  #sending = false;

  constructor(core: Core) {
    this.#core = core;
  }

  submit(channel: ChannelState, call: LedgerCall): void {
    const { tower, network, watcher } = this.#core;
    const name = `${channel.id} ${call.type} ${call.type === "withdraw" ? call.signature : ""}`;
    const now = Date.now();
    const delay = chainDelay(network.times) * 1000;
    const known = this.#jobs.get(name);
    // A watchtower goes first, so that the wallet is neither asked nor charged.
    const secondsLeft = (channel.facts.deadline ?? Infinity) - watcher.head!.time;
    const isTowers =
      !["withdraw", "close"].includes(call.type) &&
      !(call.type === "dispute" && secondsLeft < 2 * network.times.inclusion) &&
      tower.guards(channel.id);
    const job =
      known && now < Math.max(known.wantedAt, known.notBefore) + delay
        ? known
        : {
            hasDeadline: ["dispute", "reveal"].includes(call.type),
            wantedAt: now,
            notBefore: now + (isTowers ? network.times.inclusion * 500 : 0),
          };
    job.wantedAt = now;
    this.#jobs.set(name, job);
    if (!this.#sending && now >= job.notBefore) {
      this.#sending = true;
      this.#try(job, encodeCall(channel, this.#core.signer.address, call)).finally(
        () => (this.#sending = false),
      );
    }
  }

  /** The user is there, and may want to be asked again. */
  retryNow(): void {
    this.#jobs.forEach((job) => (job.notBefore = job.sent ? job.notBefore : 0));
  }

  /** Refuses what would revert, or what the wallet cannot pay for. */
  async prepare(to: Hex, data: Hex, value = 0n): Promise<Transaction> {
    const { provider, wallet } = this.#core;
    const ask = async (method: string, ...params: unknown[]) =>
      BigInt(await provider.request<Hex>(method, ...params));
    const [balance, price] = await Promise.all([
      ask("eth_getBalance", wallet.address, "latest"),
      ask("eth_gasPrice"),
    ]);
    const estimate =
      balance > value
        ? await ask("eth_estimateGas", { from: wallet.address, to, data, value: quantity(value) })
        : 1n;
    const gas = (estimate * 5n) / 4n;
    if (balance <= value + gas * price) {
      throw new SluiceError(
        "NO_GAS",
        `The wallet ${wallet.address} needs more of the chain's coin to send a transaction`,
      );
    }
    return { to, data, value, gas };
  }

  /** Missing while it is not mined. */
  async receiptOf(hash: Hex): Promise<{ succeeded: boolean; block: number } | undefined> {
    const receipt = await this.#core.provider.request<{ status: Hex; blockNumber: Hex } | null>(
      "eth_getTransactionReceipt",
      hash,
    );
    return receipt
      ? { succeeded: Number(receipt.status) === 1, block: Number(receipt.blockNumber) }
      : undefined;
  }

  async #try(job: Job, data: Hex): Promise<void> {
    const { wallet, network, watcher } = this.#core;
    const { inclusion, pollMillis } = network.times;
    try {
      const isMined = job.sent && (await this.receiptOf(job.sent.hash))?.succeeded;
      if (!isMined || data !== job.data) {
        const transaction = await this.prepare(network.ledger.contract, data);
        job.sent = await wallet.send(transaction, job.sent, job.hasDeadline);
        job.data = data;
        watcher.hurry();
      }
      this.trouble = undefined;
      // A wallet with a user raises its own fees, and should not ask twice.
      job.notBefore = Date.now() + inclusion * (wallet.isUnattended ? 250 : 1000);
    } catch (error) {
      // A revert mostly means that somebody else has sent it.
      this.trouble = isRevert(error) ? undefined : (error as SluiceError);
      const wasAsked = error instanceof SluiceError && error.reason.startsWith("WALLET_");
      job.notBefore =
        Date.now() +
        (wasAsked ? Math.min(MILLIS_AFTER_A_DECLINE, inclusion * 1000) : 5 * pollMillis);
    }
  }
}
