// Deposits: by an EIP-3009 authorisation that the hub sends, or else by the wallet's own transaction.
import { encodeFunctionData } from "viem";
import type { Amount, FundsOptions, Payment } from "../api.ts";
import { LEDGER, TOKEN, channelOf, viewsOf } from "../chain/contracts.ts";
import type { Block } from "../chain/provider.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import { type Hex, ZERO_ADDRESS, toHex } from "../formats/bytes.ts";
import { chainDelay } from "../rules/draft.ts";
import type { ChannelState } from "../rules/state.ts";
import { type Failure, failure } from "../rules/values.ts";
import { type Incoming, readFailure } from "../wire/values.ts";
import { askHub, authorize, domainIfGasless } from "./authorizations.ts";
import { type Core, inWords, whenOnline } from "./core.ts";
import { askFee, faultOfFee } from "./giving.ts";
import { type Entry, idOrNew, reused } from "./history.ts";
import type { Outbox } from "./outbox.ts";

const REPEAT_MILLIS = 2000;

const isVoid = ({ status, failure: why }: Payment) =>
  status === "failed" && why?.reason !== "HISTORY_LOST";

export class Depositing {
  readonly #core: Core;
  readonly #outbox: Outbox;
  /** By nonce, the callers who are to hear if the hub refuses. */
  readonly #onRefusal = new Map<Hex, (why: Failure) => void>();
  /** One at a time, as the wallet's balance and allowance serve all. */
  #starting: Promise<unknown> = Promise.resolve();

  constructor(core: Core, outbox: Outbox) {
    this.#core = core;
    this.#outbox = outbox;
  }

  async deposit(
    given: Amount,
    options: FundsOptions,
    channel: () => Promise<ChannelState>,
  ): Promise<Payment> {
    const { network, history, backing } = this.#core;
    const { asset, units } = readAmount(network.assets, given);
    const id = idOrNew(options.paymentId);
    if (units === 0n) {
      throw new SluiceError("INVALID_AMOUNT", "A deposit must be of more than zero");
    }
    const started = this.#starting.then(async () => {
      const known = await history.get(id);
      if (
        known &&
        (known.payment.kind !== "deposit" ||
          known.payment.assetId !== asset.assetId ||
          known.payment.amount !== String(units))
      ) {
        throw reused(id);
      }
      if (known && !isVoid(known.payment)) {
        return known;
      }
      await backing.require(asset.assetId);
      return this.#start(id, await channel(), asset.assetId, units, options.maxFee);
    });
    this.#starting = started.catch(() => {});
    const { authorization } = await started;
    const refused = new Promise<never>((_, reject) => {
      if (authorization) {
        const until = new Date(authorization.validBefore * 1000).toISOString();
        this.#onRefusal.set(authorization.nonce, ({ reason, detail }) => {
          const message = `The hub does not send the deposit now: ${detail}. It still can until ${until}: repeat the call with the paymentId ${id}`;
          reject(new SluiceError(reason, message, { mayHaveHappened: true }));
        });
      }
    });
    const { payment } = await Promise.race([history.outcomeOf(id), refused]).finally(
      () => authorization && this.#onRefusal.delete(authorization.nonce),
    );
    if (payment.failure) {
      throw new SluiceError(payment.failure.reason, payment.failure.message, {
        mayHaveHappened: payment.failure.reason === "HISTORY_LOST",
      });
    }
    return payment;
  }

  onMessage({ case: kind, value }: Incoming): void {
    const asked = kind === "gaslessAnswer" && value.failure && value.question?.kind;
    if (asked && asked.case === "deposit" && asked.value.authorization) {
      const why = readFailure(value.failure);
      if (why.reason !== "BUSY" && why.reason !== "CHAIN_STALE") {
        this.#onRefusal.get(toHex(asked.value.authorization.nonce))?.(why);
      }
    }
  }

  /** Sees a stored deposit to its end, also after a restart. */
  follow(id: string): void {
    this.#follow(id).catch(() => {});
  }

  async #start(
    id: string,
    state: ChannelState,
    asset: Hex,
    amount: bigint,
    maxFee?: Amount,
  ): Promise<Entry> {
    const core = this.#core;
    // A deposit into a channel that the hub does not serve could only be taken out by a dispute.
    await whenOnline(core);
    const domain = asset === ZERO_ADDRESS ? undefined : await domainIfGasless(core, asset);
    const fee = domain && (await askFee(core, state.id, asset, "deposit"));
    const isByHub = typeof fee === "bigint";
    const tooHigh = isByHub && faultOfFee(core, asset, fee, amount, maxFee);
    if (tooHigh) {
      throw tooHigh;
    }
    const payment: Payment = {
      paymentId: id,
      kind: "deposit",
      direction: "received",
      status: "pending",
      assetId: asset,
      amount: String(amount),
      fee: String(isByHub ? fee : 0n),
      channelAddress: state.id,
      createdAt: core.watcher.clock,
    };
    const missing = amount + BigInt(payment.fee) - (await walletBalance(core, asset));
    if (missing > 0n) {
      throw new SluiceError(
        "INSUFFICIENT_FUNDS",
        `The wallet needs ${inWords(core, asset, missing)} more for this deposit`,
      );
    }
    const entry = isByHub
      ? await this.#store(await authorize(core, payment, state, domain!))
      : await this.#send(payment, state, fee || undefined);
    this.follow(id);
    return entry;
  }

  async #send(payment: Payment, state: ChannelState, hubsRefusal?: Failure): Promise<Entry> {
    const { network, wallet, signer, watcher } = this.#core;
    const { assetId: asset, paymentId: id } = payment;
    const amount = BigInt(payment.amount);
    await watcher.readGas();
    if (asset !== ZERO_ADDRESS && !watcher.hasGas) {
      const why = hubsRefusal?.detail ?? "this token or wallet signs no EIP-3009 authorisations";
      throw new SluiceError(
        "NO_GAS",
        `The wallet needs gas for this deposit, as the hub cannot send it: ${why}`,
      );
    }
    if (asset !== ZERO_ADDRESS) {
      await this.#approve(asset, amount);
    }
    const data = encodeFunctionData({
      abi: LEDGER,
      functionName: "deposit",
      args: [channelOf(state.params), signer.address, asset, amount],
    });
    const transaction = await this.#outbox.prepareDeposit(
      network.ledger.contract,
      data,
      asset === ZERO_ADDRESS ? amount : 0n,
    );
    // Stored first, so that a crash in between cannot make a repeat deposit twice.
    await this.#store({ payment });
    try {
      return await this.#store({ payment, transaction: (await wallet.send(transaction)).hash });
    } catch (error) {
      const isSure = (error as SluiceError).reason === "WALLET_DECLINED";
      await this.#end(
        id,
        isSure ? failure("WALLET_DECLINED", "it was declined in the wallet") : UNKNOWN_TRANSACTION,
      );
      throw isSure
        ? error
        : new SluiceError(
            "HISTORY_LOST",
            `The deposit may have been sent: ${(error as Error).message}`,
            { mayHaveHappened: true, cause: error },
          );
    }
  }

  async #approve(token: Hex, amount: bigint): Promise<void> {
    const { provider, network, wallet, engine } = this.#core;
    const ledger = network.ledger.contract;
    const allowance = () => viewsOf(provider, TOKEN, token)("allowance", [wallet.address, ledger]);
    const before = await allowance();
    // Some tokens change an allowance only from zero.
    for (const next of before >= amount ? [] : before > 0n ? [0n, amount] : [amount]) {
      await wallet.send(
        await this.#outbox.prepareDeposit(
          token,
          encodeFunctionData({ abi: TOKEN, functionName: "approve", args: [ledger, next] }),
        ),
      );
      const end = Date.now() + chainDelay(network.times) * 1000;
      while ((await allowance()) !== next) {
        if (Date.now() > end) {
          throw new SluiceError(
            "TIMED_OUT",
            "The wallet's approval is not mined. Nothing was deposited",
          );
        }
        await engine.until(() => false, network.times.pollMillis);
      }
    }
  }

  async #store(entry: Entry): Promise<Entry> {
    const core = this.#core;
    const id = entry.payment.paymentId;
    await core.engine.run(async (round) => {
      await core.history.put(round, entry);
      core.changeProfile(round, { deposits: [...new Set([...core.profile.deposits, id])] });
    });
    return entry;
  }

  #end(id: string, why?: Failure): Promise<void> {
    const core = this.#core;
    return core.engine.run(async (round) => {
      await core.history.end(round, id, { failure: why });
      core.changeProfile(round, {
        deposits: core.profile.deposits.filter((other) => other !== id),
      });
    });
  }

  async #follow(id: string): Promise<void> {
    const { history, watcher, engine } = this.#core;
    const entry = (await history.get(id))!;
    if (!entry.authorization && !entry.transaction) {
      return this.#end(id, UNKNOWN_TRANSACTION);
    }
    watcher.hurry();
    let seenIn: number | undefined;
    let askedAt = 0;
    for (let head: Block | undefined; ; await engine.until(() => watcher.head !== head)) {
      head = watcher.head;
      const [confirmed, verdict] = [watcher.confirmed, await this.#look(entry).catch(() => null)];
      if (verdict === null || !confirmed) {
        continue;
      }
      seenIn = verdict && (verdict.block ?? seenIn ?? head!.number);
      if (verdict && confirmed.number >= seenIn!) {
        return this.#end(id, verdict.failure);
      }
      // A refusal revokes nothing: only the chain can say that an authorisation is void.
      if (!verdict && confirmed.time > (entry.authorization?.validBefore ?? Infinity)) {
        return this.#end(
          id,
          failure("EXPIRED", "the hub has not sent the deposit, and it has cost nothing"),
        );
      }
      if (
        !verdict &&
        entry.transaction &&
        watcher.clock > entry.payment.createdAt + 2000 * chainDelay(this.#core.network.times)
      ) {
        return this.#end(id, UNKNOWN_TRANSACTION);
      }
      if (!verdict && entry.authorization && Date.now() > askedAt + REPEAT_MILLIS) {
        askedAt = Date.now();
        askHub(this.#core, entry);
      }
    }
  }

  /** Missing while the chain has not got it. */
  async #look({
    payment,
    authorization,
    transaction,
  }: Entry): Promise<{ block?: number; failure?: Failure } | undefined> {
    const { provider, wallet, watcher } = this.#core;
    if (authorization) {
      const view = viewsOf(provider, TOKEN, payment.assetId, watcher.head);
      return (await view("authorizationState", [wallet.address, authorization.nonce]))
        ? {}
        : undefined;
    }
    const receipt = await this.#outbox.receiptOf(transaction!);
    return (
      receipt && {
        block: receipt.block,
        failure: receipt.succeeded
          ? undefined
          : failure("TRANSACTION_FAILED", "the deposit has reverted"),
      }
    );
  }
}

const UNKNOWN_TRANSACTION = failure(
  "HISTORY_LOST",
  "the wallet may have sent this deposit, and the peer cannot find it. If so, the balance will show it",
);

export async function walletBalance({ provider, wallet }: Core, asset: Hex): Promise<bigint> {
  return asset === ZERO_ADDRESS
    ? BigInt(await provider.request<Hex>("eth_getBalance", wallet.address, "latest"))
    : viewsOf(provider, TOKEN, asset)("balanceOf", [wallet.address]);
}
