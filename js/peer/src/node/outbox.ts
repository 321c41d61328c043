// Has the wallet send the ledger calls that the rules ask for, the most valuable first. The rules
// repeat a call until the chain shows it, so nothing here is stored.
import { formatEther } from "viem";
import { encodeCall } from "../chain/contracts.ts";
import { isRevert, quantity } from "../chain/provider.ts";
import type { Sent, Transaction } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, ZERO_ADDRESS } from "../formats/bytes.ts";
import { chainDelay } from "../rules/draft.ts";
import { type Choice, type Duty, choicesFor, dutiesOf, gasFor } from "../rules/duties.ts";
import type { ChannelState } from "../rules/state.ts";
import type { LedgerCall } from "../rules/values.ts";
import { LEAVING, costOf } from "../rules/worth.ts";
import type { Core } from "./core.ts";

const MILLIS_AFTER_A_DECLINE = 600_000;
/** A call that the rules still want comes again well within this. */
const WANTED_MILLIS = 10_000;

interface Job {
  channel: ChannelState;
  call: LedgerCall;
  wantedAt: number;
  notBefore: number;
  isDue?: boolean;
  /** `cost` is the most that it is likely to take, in wei. */
  sent?: Sent & { call: LedgerCall; data: Hex; cost: bigint };
  trouble?: SluiceError;
}

const secretsIn = (call?: LedgerCall) => (call?.type === "reveal" ? call.secrets : []);

export class Outbox {
  readonly #core: Core;
  readonly #jobs = new Map<string, Job>();
  #sending = false;

  constructor(core: Core) {
    this.#core = core;
  }

  /** Why a call that is still wanted was not sent. */
  get trouble(): SluiceError | undefined {
    return this.#wanted().find(({ trouble }) => trouble)?.trouble;
  }

  submit(channel: ChannelState, call: LedgerCall): void {
    const now = Date.now();
    const delay = chainDelay(this.#core.network.times) * 1000;
    for (const [name, { wantedAt, notBefore }] of this.#jobs) {
      if (now >= Math.max(wantedAt, notBefore) + delay) {
        this.#jobs.delete(name);
      }
    }
    const name = `${channel.id} ${call.type} ${call.type === "withdraw" ? call.signature : ""}`;
    const wanted = { channel, call, wantedAt: now };
    const job: Job = Object.assign(
      this.#jobs.get(name) ?? { notBefore: now + this.#millisForTower(channel, call) },
      wanted,
    );
    this.#jobs.set(name, job);
    // Once the secrets of the last reveal are no longer wanted, the next ones need not wait for it.
    const sentSecrets = secretsIn(job.sent?.call);
    const isNext = !secretsIn(call).some((one) => sentSecrets.includes(one));
    if (sentSecrets.length > 0 && isNext && !job.trouble) {
      job.notBefore = Math.min(job.notBefore, now + this.#millisForTower(channel, call));
    }
    job.isDue = now >= job.notBefore;
    if (job.isDue && !this.#sending) {
      void this.#sendAll();
    }
  }

  /** The user is there, and may want to be asked again. */
  retryNow(): void {
    this.#jobs.forEach((job) => (job.notBefore = job.sent ? job.notBefore : 0));
  }

  /** It leaves the gas for every duty, and for leaving without the hub unless a watchtower can. */
  prepareDeposit(to: Hex, data: Hex, value = 0n): Promise<Transaction> {
    const keep = gasFor(this.#duties()) + (this.#core.tower.isNamed ? 0 : costOf(LEAVING));
    return this.#prepare({ to, data, value }, keep);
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

  #wanted(): Job[] {
    return [...this.#jobs.values()].filter(({ wantedAt }) => Date.now() < wantedAt + WANTED_MILLIS);
  }

  #duties(): Duty[] {
    return dutiesOf(this.#core.engine.states, this.#core.context());
  }

  /** A watchtower goes first, so that the wallet is neither asked nor charged. */
  #millisForTower({ id, facts }: ChannelState, { type }: LedgerCall): number {
    const { tower, network, watcher } = this.#core;
    const secondsLeft = (facts.deadline ?? Infinity) - watcher.head!.time;
    const isTowers =
      !["withdraw", "close"].includes(type) &&
      !(type === "dispute" && secondsLeft < 2 * network.times.inclusion) &&
      tower.guards(id);
    return isTowers ? network.times.inclusion * 500 : 0;
  }

  async #sendAll(): Promise<void> {
    this.#sending = true;
    // Lets the rest of the round's calls arrive.
    await Promise.resolve();
    // Each has one try in a pass, so that one that keeps failing holds up no other.
    const tried = new Set<Job>();
    while (!this.#core.engine.halted) {
      const duties = this.#duties();
      const [next] = this.#wanted()
        .filter((job) => job.isDue && !tried.has(job))
        .map((job) => ({ job, choices: choicesFor(job.channel.id, job.call, duties) }))
        .toSorted((one, other) => other.choices[0].worth - one.choices[0].worth);
      if (!next) {
        break;
      }
      tried.add(next.job);
      await this.#try(next.job, next.choices);
      next.job.isDue = false;
    }
    this.#sending = false;
  }

  async #try(job: Job, choices: readonly Choice[]): Promise<void> {
    const { wallet, network } = this.#core;
    const { inclusion, pollMillis } = network.times;
    try {
      await this.#sendFirstAffordable(job, choices);
      job.trouble = undefined;
      // A wallet with a user raises its own fees, and should not ask twice.
      job.notBefore = Date.now() + inclusion * (wallet.isUnattended ? 250 : 1000);
    } catch (error) {
      // A revert mostly means that somebody else has sent it.
      job.trouble = isRevert(error) ? undefined : (error as SluiceError);
      const wasAsked = error instanceof SluiceError && error.reason.startsWith("WALLET_");
      job.notBefore =
        Date.now() +
        (wasAsked ? Math.min(MILLIS_AFTER_A_DECLINE, inclusion * 1000) : 5 * pollMillis);
    }
  }

  async #sendFirstAffordable(job: Job, [{ call, keep }, ...smaller]: readonly Choice[]) {
    const { wallet, network, watcher, signer } = this.#core;
    const data = encodeCall(job.channel, signer.address, call);
    if (data === job.sent?.data && (await this.receiptOf(job.sent.hash))?.succeeded) {
      return;
    }
    let transaction;
    try {
      transaction = await this.#prepare({ to: network.ledger.contract, data, value: 0n }, keep, job);
    } catch (error) {
      if (smaller.length === 0 || (error as SluiceError).reason !== "NO_GAS") {
        throw error;
      }
      await this.#sendFirstAffordable(job, smaller);
      return;
    }
    const sent = await wallet.send(transaction, job.sent, ["dispute", "reveal"].includes(call.type));
    job.sent = { ...sent, call, data, cost: transaction.cost };
    watcher.hurry();
  }

  /** Refuses what would revert, or would leave the wallet less than the gas of so many reveals. */
  async #prepare(
    { to, data, value }: Pick<Transaction, "to" | "data" | "value">,
    reveals: number,
    job?: Job,
  ): Promise<Transaction & { cost: bigint }> {
    const { provider, wallet, watcher } = this.#core;
    const ask = async (method: string, ...params: unknown[]) =>
      BigInt(await provider.request<Hex>(method, ...params));
    // Before the balance, so that one that is mined in between counts twice rather than never.
    const unmined = reveals > 0 ? await this.#costOfUnmined(job) : 0n;
    // Not for a job: a deposit that the wallet has replaced must not hold up a duty.
    const deposited = job ? 0n : await this.#coinInUnminedDeposits();
    const [balance, price] = await Promise.all([
      ask("eth_getBalance", wallet.address, "latest"),
      ask("eth_gasPrice"),
    ]);
    if (job && balance === 0n) {
      // It reverts if a watchtower or the hub has sent it, and the wallet then needs no gas.
      await provider.request("eth_call", { from: wallet.address, to, data }, "latest");
    }
    const estimate =
      balance > value
        ? await ask("eth_estimateGas", { from: wallet.address, to, data, value: quantity(value) })
        : 1n;
    const gas = (estimate * 5n) / 4n;
    const keep = unmined + watcher.weiFor(reveals, price);
    if (balance - deposited <= value + gas * price + keep) {
      const kept = keep > 0n ? `. It keeps ${formatEther(keep)} to protect the channel's funds` : "";
      throw new SluiceError(
        "NO_GAS",
        `The wallet ${wallet.address} needs more of the chain's coin to send a transaction${kept}`,
      );
    }
    return { to, data, value, gas, keep, cost: gas * price };
  }

  async #coinInUnminedDeposits(): Promise<bigint> {
    const { profile, history } = this.#core;
    let sum = 0n;
    for (const id of profile.deposits) {
      const { payment, transaction } = (await history.get(id))!;
      if (payment.assetId === ZERO_ADDRESS && transaction && !(await this.receiptOf(transaction))) {
        sum += BigInt(payment.amount);
      }
    }
    return sum;
  }

  async #costOfUnmined(except?: Job): Promise<bigint> {
    let cost = 0n;
    for (const job of this.#jobs.values()) {
      const { sent } = job;
      if (job !== except && sent && !(await this.receiptOf(sent.hash))) {
        cost += sent.cost;
      }
    }
    return cost;
  }
}
