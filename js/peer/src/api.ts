// What callers give and get. Amounts that the peer gives are decimal strings in base units, and its
// times are milliseconds since 1970, so all of it goes into JSON and postMessage as it is.

export type Hex = `0x${string}`;

/** As people type it, such as `"1.5 USDC"`, or in base units. */
export type Amount = string | { assetId: string; amount: bigint | string };

export interface Eip1193Provider {
  request(call: never): Promise<unknown>;
}

/** A viem account that holds its key, as from `privateKeyToAccount`. */
export interface LocalAccount {
  address: Hex;
  signMessage(parameters: never): Promise<Hex>;
  signTypedData(parameters: never): Promise<Hex>;
  signTransaction(transaction: never): Promise<Hex>;
}

export interface PeerOptions {
  /** The hub's join link. */
  link: string;
  /** Your own provider for the chain, or several in order of preference. */
  rpcUrl: string | readonly string[];
  /** Pays the deposits, and gets what is withdrawn. */
  wallet: LocalAccount | Eip1193Provider;
  /** Where the peer keeps its data in Node. A browser takes none. */
  directory?: string;
  /** In a browser, takes the data from another tab that has it, which can then sign nothing more. */
  takeOver?: boolean;
  /** As `0xADDRESS@wss://host/`. The peer remembers it. */
  watchtower?: string;
  /**
   * Is called at the first open with a wallet that never signs the same way twice, and so cannot
   * find the peer's key again. It must resolve only once the user has saved the key.
   */
  saveKey?: (key: Hex) => Promise<void> | void;
  /** A key that `saveKey` was given. */
  key?: Hex;
  /** Tokens of the link to carry although their names could deceive. */
  tokens?: readonly string[];
  /** For each asset, the most that the hub may owe a peer that could not enforce it. */
  maxUnsecured?: readonly Amount[];
}

export interface AssetInfo {
  /** The token's address, or zeros for the chain's coin. */
  assetId: Hex;
  symbol: string;
  decimals: number;
}

export interface Balance extends AssetInfo {
  /** In the channel, and yours to pay or take out. */
  spendable: string;
  /** Held by payments that have not ended. */
  locked: string;
  /** Deposited, and not yet confirmed. */
  arriving: string;
  /** What the hub can pay you before it has to add funds. */
  receivable: string;
}

/** `frozen`: it was recovered, or its data is old, and it can only be closed. */
export type ChannelStatus = "none" | "open" | "closing" | "disputed" | "frozen";

export interface Problem {
  reason: string;
  message: string;
  /** The node that failed a payment, by the hub's word. */
  node?: Hex;
}

export interface PeerStatus {
  connected: boolean;
  /** While it is false, the peer signs nothing. */
  chainCurrent: boolean;
  channel: ChannelStatus;
  channelAddress?: Hex;
  disputeDeadline?: number;
  balances: Balance[];
  /** `ready` while it has the newest halves of every funded channel. Otherwise only `connected`. */
  watchtower: "none" | "connected" | "ready" | "unreachable";
  /** Whether the wallet could pay for a dispute. */
  hasGas: boolean;
  /** Whether it is still looking on chain for this wallet's earlier channels. */
  searching: boolean;
  /** What the user should be told, in plain words. */
  warnings: Problem[];
}

export interface Payment {
  paymentId: string;
  /** `direct` is between the peer and its hub, as a closing fee is. `payout` ends a channel. */
  kind: "invoice" | "address" | "refund" | "direct" | "deposit" | "withdrawal" | "payout";
  /** Out of the channel, or into it. */
  direction: "sent" | "received";
  /** `failed` means that nothing was paid, unless the reason is `HISTORY_LOST`. */
  status: "pending" | "succeeded" | "failed";
  assetId: Hex;
  amount: string;
  /** It comes on top of the amount. */
  fee: string;
  channelAddress: Hex;
  createdAt: number;
  counterparty?: Hex;
  memo?: string;
  note?: string;
  lockHash?: Hex;
  preImage?: Hex;
  refundable?: boolean;
  /** The `lockHash` of the payment that this one refunds. */
  refundOf?: Hex;
  failure?: Problem;
}

export interface DecodedInvoice {
  payee: Hex;
  chainId: number;
  assetId: Hex;
  /** Missing if this peer cannot pay in that asset. */
  asset?: AssetInfo;
  /** Missing if the payer picks it. */
  amount?: string;
  /** A stranger's text. */
  memo: string;
  lockHash: Hex;
  /** An address has none. */
  expiry?: number;
  /** Whether it is an address, which can be paid any number of times. */
  reusable: boolean;
  /** How long the payee may keep the funds locked before it takes or returns them. */
  holdSeconds: number;
}

export interface PayOptions {
  /** 1% of the amount by default, rounded up. */
  maxFee?: Amount;
  /** Bounds the amount and the fee together, in place of that default. */
  maxAmount?: Amount;
  /** For an address, or an invoice that has no amount. */
  amount?: Amount;
  note?: string;
  /** Lets the payee refund it, which tells the payee this peer's address. */
  refundable?: boolean;
  /** The idempotency key of a payment to an address. An invoice is its own. */
  paymentId?: string;
  /** After this long the call gives the payment as `pending`. 60 by default. */
  waitSeconds?: number;
}

export interface FundsOptions {
  /** The most to pay the hub for sending the transaction. 5% of the amount by default. */
  maxFee?: Amount;
  /** The idempotency key. */
  paymentId?: string;
}

export interface CloseOptions {
  /** Leaves without the hub, by a dispute. That takes the dispute timeout, and gas or a watchtower. */
  force?: boolean;
  maxFee?: Amount;
}

export interface Bill {
  invoice: string;
  lockHash: Hex;
  expiry: number;
  /** Resolves once the payment is settled. It is rejected if the invoice expires or the peer stops. */
  paid: Promise<Payment>;
}

export interface HistoryPage {
  /** Newest first. */
  payments: Payment[];
  /** Pass it as `before` for the next page. Missing on the last. */
  next?: number;
}

export interface PeerEvents {
  status: PeerStatus;
  /** A payment has begun or ended. */
  payment: Payment;
}
