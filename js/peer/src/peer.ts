import type {
  Amount,
  AssetInfo,
  Bill,
  CloseOptions,
  DecodedInvoice,
  FundsOptions,
  Hex,
  HistoryPage,
  PayOptions,
  Payment,
  PeerEvents,
  PeerOptions,
  PeerStatus,
} from "./api.ts";
import { SluiceError } from "./errors.ts";
import { assetNamed, readAmount, writeAmount } from "./formats/amounts.ts";
import { holdOf, isAddress, readInvoice } from "./formats/invoice.ts";
import { openChannelOf } from "./node/core.ts";
import { walletBalance } from "./node/depositing.ts";
import { askFee } from "./node/giving.ts";
import { idOfInvoice } from "./node/paying.ts";
import { RunningPeer } from "./node/running-peer.ts";
import { statusOfPeer } from "./node/status.ts";
import type { FetchOptions, X402Scheme } from "./paywalls/api.ts";
import { Buying } from "./paywalls/buying.ts";
import { PeerPayer } from "./paywalls/payer.ts";
import { schemeOf } from "./paywalls/scheme.ts";

const USUAL_PAGE = 50;

type Listeners = { [E in keyof PeerEvents]: Set<(value: PeerEvents[E]) => void> };

/** One wallet's channel with one hub. A call that fails throws a {@link SluiceError}. */
export class Peer {
  /** The peer's own key: invoices name it, and a watchtower lists it as its client. */
  readonly address: Hex;
  readonly walletAddress: Hex;
  readonly hub: Hex;
  readonly chainId: number;
  readonly assets: readonly AssetInfo[];
  readonly #running: RunningPeer;
  readonly #payer: PeerPayer;
  readonly #buying: Buying;
  readonly #listeners: Listeners = { status: new Set(), payment: new Set() };
  #lastStatus = "";

  /** Joins the hub of a link, or goes on where this wallet left off. */
  static async open(options: PeerOptions): Promise<Peer> {
    return new Peer(await RunningPeer.open(options));
  }

  private constructor(running: RunningPeer) {
    const { signer, wallet, network } = running;
    this.#running = running;
    this.address = signer.address;
    this.walletAddress = wallet.address;
    this.hub = network.hub;
    this.chainId = network.ledger.chainId;
    this.assets = network.assets.map(({ assetId, symbol, decimals }) => ({
      assetId,
      symbol,
      decimals,
    }));
    this.#payer = new PeerPayer(running, running.paying);
    this.#buying = new Buying(running, this.#payer);
    running.history.onChange = (payment) => {
      this.#payer.onPayment(payment);
      this.#emit("payment", payment);
    };
    running.onChange = () => this.#onChange();
  }

  status(): PeerStatus {
    const { opening, outbox } = this.#running;
    return statusOfPeer(this.#running, opening.isSearching, outbox.trouble);
  }

  /** Gives the function that removes the listener. */
  on<E extends keyof PeerEvents>(event: E, listener: (value: PeerEvents[E]) => void): () => void {
    this.#listeners[event].add(listener);
    return () => void this.#listeners[event].delete(listener);
  }

  /** Moves funds from the wallet into the channel, which it opens if need be. Resolves once they can be spent. */
  deposit(amount: Amount, options: FundsOptions = {}): Promise<Payment> {
    return this.#running.depositing.deposit(amount, options, () => this.#running.opening.channel());
  }

  /** Checks the payee's signature, and sends nothing. */
  decodeInvoice(invoice: string): DecodedInvoice {
    const terms = readInvoice(invoice);
    const { ledger, token } = terms.asset;
    const asset = this.#running.paying.carries(terms) ? assetNamed(this.assets, token) : undefined;
    return {
      payee: terms.payee,
      chainId: ledger.chainId,
      assetId: token,
      ...(asset && { asset }),
      ...(terms.amount > 0n && { amount: String(terms.amount) }),
      memo: terms.memo,
      lockHash: terms.hash,
      ...(!isAddress(terms) && { expiry: terms.expiry * 1000 }),
      reusable: isAddress(terms),
      holdSeconds: holdOf(terms),
    };
  }

  /** This peer's payment of that invoice, if it has begun one. An address has none. */
  async paymentOf(invoice: string): Promise<Payment | undefined> {
    const terms = readInvoice(invoice);
    const entry = await this.#running.history.get(idOfInvoice(terms));
    // Anyone can sign an invoice with another's hash.
    return entry?.payment.counterparty === terms.payee ? entry.payment : undefined;
  }

  /** What paying it would cost now. */
  async quote(
    invoice: string,
    options: Pick<PayOptions, "amount"> = {},
  ): Promise<{ amount: string; fee: string }> {
    return this.#running.paying.quote(readInvoice(invoice), options);
  }

  /**
   * Pays an invoice or an address. It throws if the payment cannot start, and otherwise gives it
   * with its `status`. An invoice is paid once: a repeat gives the same payment.
   */
  async pay(invoice: string, options: PayOptions = {}): Promise<Payment> {
    return this.#running.paying.pay(readInvoice(invoice), options);
  }

  /** Works as `fetch` does, and pays a paywall: by the request at first, and then on a tab. */
  fetch(input: string | URL | Request, options: FetchOptions): Promise<Response> {
    return this.#buying.fetch(input, options);
  }

  /** Lets the official x402 client pay with this peer, by the request. */
  x402Scheme(): X402Scheme {
    return schemeOf(this.#payer, this.chainId);
  }

  /** It can be paid while the peer is open. */
  invoice(amount: Amount, options: { memo?: string; expirySeconds?: number } = {}): Promise<Bill> {
    return this.#running.receiving.invoice(amount, options, () => this.#running.opening.channel());
  }

  /** A bill's `paid`, for an invoice from before the peer was last opened. */
  whenPaid(lockHash: string): Promise<Payment> {
    return this.#running.receiving.whenPaid(lockHash);
  }

  /** Moves funds to the wallet, and keeps the channel. Resolves once the chain has confirmed that. */
  withdraw(amount: Amount, options: FundsOptions = {}): Promise<Payment> {
    return this.#running.leaving.withdraw(amount, options);
  }

  /** Closes the tabs first. Resolves with the payouts, once the wallet is paid. */
  closeChannel(options: CloseOptions = {}): Promise<Payment[]> {
    const refusal = new SluiceError("CHANNEL_NOT_OPEN", "The channel is closing");
    const leave = () => this.#running.leaving.close(options);
    return this.#buying.afterClosingTabs(refusal, leave, !options.force);
  }

  /** What the hub asks today for sending that transaction. Missing if it does not send it. */
  async hubFee(
    what: "deposit" | "withdrawal" | "close",
    asset: string,
  ): Promise<string | undefined> {
    const running = this.#running;
    const { assetId } = assetNamed(this.assets, asset);
    const shown =
      what === "deposit" ? undefined : (openChannelOf(running)?.id ?? this.status().channelAddress);
    const fee = await askFee(running, shown ?? (await running.opening.channel()).id, assetId, what);
    return typeof fee === "bigint" ? String(fee) : undefined;
  }

  /** What the wallet holds of an asset, named by its symbol or its address. */
  async walletBalance(asset: string): Promise<string> {
    return String(await walletBalance(this.#running, assetNamed(this.assets, asset).assetId));
  }

  async history({
    limit = USUAL_PAGE,
    before,
  }: { limit?: number; before?: number } = {}): Promise<HistoryPage> {
    if (this.#running.engine.halted) {
      throw new SluiceError("SHUTTING_DOWN", "The peer has stopped");
    }
    return this.#running.history.page(limit, before);
  }

  /** As it was last named. */
  get watchtower(): string | undefined {
    return this.#running.profile.watchtower;
  }

  /** Hands the channel to this watchtower from now on, in place of any other. */
  useWatchtower(watchtower: string): Promise<void> {
    return this.#running.useWatchtower(watchtower);
  }

  /** `"1.5 USDC"` in base units. */
  parseAmount(amount: Amount): { assetId: Hex; amount: string } {
    const { asset, units } = readAmount(this.assets, amount);
    return { assetId: asset.assetId, amount: String(units) };
  }

  /** The other way round. It takes a Payment too. */
  formatAmount(amount: Exclude<Amount, string>): string {
    const { asset, units } = readAmount(this.assets, amount);
    return writeAmount(asset, units);
  }

  /** Closes the tabs first. The channel stays open. */
  stop(): Promise<void> {
    const refusal = new SluiceError("SHUTTING_DOWN", "The peer is stopping");
    return this.#buying.afterClosingTabs(refusal, () => this.#running.stop());
  }

  #onChange(): void {
    if (this.#listeners.status.size > 0) {
      const status = this.status();
      const text = JSON.stringify(status);
      if (text !== this.#lastStatus) {
        this.#lastStatus = text;
        this.#emit("status", status);
      }
    }
  }

  /** Apart from the peer's own work, so that a listener that throws cannot break that. */
  #emit<E extends keyof PeerEvents>(event: E, value: PeerEvents[E]): void {
    this.#listeners[event].forEach((listener) => queueMicrotask(() => listener(value)));
  }
}
