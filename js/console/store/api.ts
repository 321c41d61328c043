// The API's methods that the console calls, and the parts of their answers that it reads.
import type { Denomination } from "../../ui/amounts.ts";

export interface AssetName {
  chainId: number;
  assetId: string;
}

export type Asset = AssetName & Denomination;

export interface Failure {
  reason: string;
  message: string;
}

export interface NodeInfo {
  address: string;
  role: "hub" | "peer";
  version: string;
  time: string;
  wire: string | null;
  joinLink: string | null;
  channels: number;
  peers: number;
  alarms: string[];
  chains: {
    chainId: number;
    headBlock: number;
    confirmedBlock: number;
    fresh: boolean;
    hasGas: boolean;
    assets: (Denomination & { assetId: string; liquidityLent: string })[];
  }[];
}

export interface ListedChannel {
  channelAddress: string;
  chainId: number;
  counterparty: string;
  status: "open" | "frozen" | "closing" | "disputed" | "closed";
}

/** Alice is first in every pair. */
export interface Channel extends Omit<ListedChannel, "counterparty"> {
  alice: string;
  bob: string;
  timeout: string;
  disputeDeadline?: string;
  dispute?: { startedBy: string; waitsFor: "gas" | "start" | "timeout" | "payout" };
  assetIds: string[];
  balances: { amount: string[] }[];
  locked: string[];
  unconfirmedDeposits: string[][];
  payouts: {
    assetId: string;
    to: string[];
    amount: string[];
    credited?: boolean[];
    transactionHash?: string;
  }[];
}

export interface MovedFunds extends AssetName {
  channelAddress: string;
  party: string;
  amount: string;
  failure?: Failure;
}

export interface PaymentPart {
  channelAddress: string;
  amount: string;
  fee: string;
  status: "pending" | "succeeded" | "failed";
}

export interface Payment extends AssetName, PaymentPart {
  paymentId: string;
  direction: "sent" | "received";
  kind: string;
  counterparty: string;
  memo: string;
  createdAt: string;
  parts: PaymentPart[];
  fromChainId?: number;
  fromAssetId?: string;
  fromAmount?: string;
  lockHash?: string;
  transactionHash?: string;
  reference?: string;
  note?: string;
  refundable?: boolean;
  refundOf?: string;
  failure?: Failure;
  waitingFor?: Failure;
}

export interface Quote extends AssetName, Partial<Denomination> {
  amount: string;
  fee: string;
  fromChainId: number;
  fromAssetId: string;
  fromAmount: string;
  route: unknown[];
  parts: unknown[];
  rate?: string;
  failure?: Failure;
}

export interface Invoice extends AssetName {
  invoice: string;
  lockHash: string;
  status: "open" | "held" | "paid" | "expired" | "cancelled" | "unknown";
  amount?: string;
  memo: string;
  expiry: string;
  createdAt: string;
  reference?: string;
  note?: string;
  holdSeconds?: number;
  heldUntil?: string;
  refundedAmount?: string;
  refundableAmount?: string;
  checkoutUrl?: string;
  failure?: Failure;
}

/** Anyone's invoice, or a reusable address. */
export interface DecodedInvoice extends AssetName, Partial<Denomination> {
  lockHash: string;
  payee: string;
  reusable?: boolean;
  amount?: string;
  memo: string;
  expiry?: string;
  expired: boolean;
  holdSeconds?: number;
}

export interface Stream extends AssetName {
  streamId: string;
  status: "open" | "closed";
  role: "provider" | "consumer";
  counterparty: string;
  memo: string;
  pricePerHour: string;
  pricePerGiB: string;
  /** As of the last bill. */
  seconds: number;
  bytes: number;
  billed: string;
  paid: string;
  fee?: string;
  budget?: string;
  settled: boolean;
  closeReason?: string;
  openedAt: string;
  closedAt?: string;
}

export interface Settlement extends AssetName {
  settlementId: string;
  type: string;
  confirmedAt: string;
  hub: string;
  amount: string;
  fee: string;
  recipient: string;
  transactionHash: string;
  transactionUrl?: string;
  credited?: boolean;
}

export interface PayoutValues {
  /** Empty for none. */
  beneficiary: string;
  payoutThreshold: string;
  payoutExhaustedPercent: number;
  payoutMaxFeePpm: number;
  coinPrice: string;
}

export interface Settings {
  values: PayoutValues & {
    liquidityBudget: string;
    paused: boolean;
    banned: string[];
    explorerUrl: string;
  };
  sources: Record<string, string>;
}

type Sums<Name extends string> = AssetName & Record<Name, string>;

export type EarningTotal = Sums<"hub" | "lifetime" | "unsettled"> & { payoutWaits?: string };

export type VolumeSum = Sums<"start" | "sent" | "received" | "forwarded" | "earned"> & {
  count: number;
};

export interface ForwardSum extends Sums<"counterparty" | "received" | "forwarded"> {
  forwards: number;
  fee?: string;
  forwardedAssetId?: string;
}

export interface RefusalSum extends Partial<AssetName> {
  kind: "forward" | "quote";
  reason: string;
  channelAddress?: string;
  nextChannelAddress?: string;
  count: number;
  amount: string;
  fees: string;
  lastAt: string;
  message: string;
}

type Holdings = "wallet" | "channels" | "inTransit" | "idle" | "difference";
type Results = "received" | "sent" | "fees" | "feesPaid" | "exchanged" | "losses" | "gas" | "net";
export type BookBalance = Sums<Holdings | Results> & { netOfGas?: string; pending: boolean };

export interface BookEntry extends Sums<"bookedAt" | "kind" | "amount" | "debit" | "credit"> {
  channelAddress?: string;
  party?: string;
  transactionHash?: string;
  note?: string;
}

export interface Webhook {
  webhookId: string;
  url: string;
  types: string[];
  status: "ok" | "failing";
  backlog: number;
  lastSuccessAt?: string;
  lastErrorAt?: string;
  lastError?: string;
  nextTryAt?: string;
  disabledAt?: string;
}

export interface ClusterMember {
  address: string;
  status: string;
  lead: boolean;
  self: boolean;
  shards?: number;
  channelsLoaded?: number;
}

export interface NodeEvent {
  cursor: string;
  type: string;
  time: string;
  data: Payment | Stream | ForwardSum | MovedFunds;
}

/** The methods that change nothing, and what each gives. */
export interface Reads {
  node_info: NodeInfo;
  token_getOwn: { scopes: string[]; methods: string[] };
  events_list: { events: NodeEvent[]; cursor: string };
  chan_list: { total: number; channels: ListedChannel[] };
  chan_getChannelState: Channel;
  chan_getFees: { assetId: string; feeFlat: string; feePpm: number; baseFeePpm: number }[];
  chan_getHubFee: { assetId: string; fee: string };
  chan_listPendingDeposits: MovedFunds[];
  chan_quoteWithdrawal: { fee?: string; failure?: Failure };
  settings_get: Settings;
  pay_list: Payment[];
  pay_get: Payment;
  pay_quote: Quote;
  invoice_list: Invoice[];
  invoice_get: Invoice;
  invoice_decode: DecodedInvoice;
  stream_list: Stream[];
  stream_get: Stream;
  volume_get: VolumeSum[];
  earnings_getTotals: EarningTotal[];
  settlement_list: Settlement[];
  refusals_get: RefusalSum[];
  webhook_list: Webhook[];
  peer_list: { address: string; endpoint: string | null; connected: boolean; failure?: Failure }[];
  cluster_info: { members: ClusterMember[] };
  wallet_get: {
    chains: { chainId: number; balances: { assetId: string; amount: string; credit: string }[] }[];
  };
  books_get: { balances: BookBalance[] };
  books_listEntries: { entries: BookEntry[]; cursor?: string };
}

export interface Changes {
  chan_setup: Channel;
  chan_deposit: Channel;
  chan_withdraw: Channel & { transactionHash: string; credited?: boolean };
  chan_requestCapacity: Channel & { fee: string };
  chan_rebalance: Payment;
  chan_close: Channel;
  chan_dispute: Channel;
  pay_send: Payment;
  invoice_create: Invoice;
  invoice_cancel: Invoice;
  invoice_settle: Invoice;
  invoice_refund: Payment;
  pay_cancelRefund: Payment;
  address_create: { address: string };
  stream_close: Stream;
  settings_set: Settings;
  peer_ban: unknown;
  peer_unban: unknown;
  webhook_create: Webhook & { secret: string };
  webhook_resume: Webhook;
  webhook_delete: unknown;
}

export type Method = keyof Reads | keyof Changes;
