// Opens and stops the peer, and keeps what the screens show of it.
import { batch, signal } from "@preact/signals";
import { type Hex, type Payment, Peer, type PeerStatus, decodeLink } from "sluice-peer";
import { providerFor } from "./browser-wallets.ts";
import { type Description, readDescription } from "./hub.ts";
import { takeTurns } from "./tabs.ts";

const SAVED = "wallet";
const PAGE = 30;
const FINISH_MS = 10_000;
/** A wallet that has joined can do without the hub's description. A newcomer cannot. */
const DESCRIPTION_MS = { joined: 3_000, newcomer: 60_000 };

/** What opens the peer again with no question. It holds no key. */
export interface Joined {
  link: string;
  rpcUrl: string;
  walletId: string;
  account: string;
}

export type Session =
  | { is: "starting" | "elsewhere" }
  | { is: "new"; description?: Description }
  | { is: "failed"; error: unknown; joined: Joined }
  | { is: "open"; peer: Peer; joined: Joined };

/** A key that the user must save before the peer goes on. */
export interface NewKey {
  key: Hex;
  saved(): void;
  refused(why: Error): void;
}

export const session = signal<Session>({ is: "starting" });
export const newKey = signal<NewKey | undefined>(undefined);
export const status = signal<PeerStatus | undefined>(undefined);
/** Newest first. */
export const payments = signal<Payment[]>([]);
export const olderPayments = signal<number | undefined>(undefined);

/** Grows whenever what is being opened is no longer wanted. */
let turn = 0;
let underWay: Promise<unknown> = Promise.resolve();
let askForTurn = () => {};

export function startSession(): void {
  askForTurn = takeTurns({ begin: () => void resume(), end: (lost) => stop({ is: "elsewhere" }, lost) });
}

export function moveHere(): void {
  session.value = { is: "starting" };
  askForTurn();
}

/** Another tab gives this a while to end before it takes over. */
export function finishing<T>(work: Promise<T>): Promise<T> {
  underWay = work.catch(() => {});
  return work;
}

export async function join(joined: Joined, more: { key?: Hex; watchtower?: string } = {}) {
  const mine = turn;
  const peer = await Peer.open({
    link: joined.link,
    rpcUrl: joined.rpcUrl,
    wallet: providerFor(joined.walletId, joined.account),
    takeOver: true,
    saveKey: (key) =>
      new Promise<void>((saved, refused) => (newKey.value = { key, saved, refused })).finally(
        () => (newKey.value = undefined),
      ),
    ...more,
  });
  const meanwhile: Payment[] = [];
  const first = await peer
    .history({ limit: PAGE })
    .finally(peer.on("payment", (payment) => meanwhile.push(payment)));
  if (mine !== turn) {
    return peer.stop();
  }
  localStorage.setItem(SAVED, JSON.stringify(joined));
  peer.on("status", (now) => mine === turn && (status.value = now));
  peer.on("payment", (payment) => mine === turn && (payments.value = withPayment(payments.value, payment)));
  batch(() => {
    status.value = peer.status();
    payments.value = meanwhile.reduce(withPayment, first.payments);
    olderPayments.value = first.next;
    session.value = { is: "open", peer, joined };
  });
}

export async function showOlder(peer: Peer): Promise<void> {
  const page = await peer.history({ limit: PAGE, before: olderPayments.value });
  const shown = new Set(payments.value.map(({ paymentId }) => paymentId));
  payments.value = [...payments.value, ...page.payments.filter((one) => !shown.has(one.paymentId))];
  olderPayments.value = page.next;
}

/** The channel's data stays, so connecting that wallet again goes on with it. */
export async function disconnect(): Promise<void> {
  localStorage.removeItem(SAVED);
  await reopen();
}

export async function changeProvider(joined: Joined, rpcUrl: string): Promise<void> {
  localStorage.setItem(SAVED, JSON.stringify({ ...joined, rpcUrl }));
  await reopen();
}

async function reopen(): Promise<void> {
  const next = turn + 1;
  await stop({ is: "starting" });
  if (turn === next) {
    await resume();
  }
}

async function resume(): Promise<void> {
  const mine = turn;
  session.value = { is: "starting" };
  const joined: Joined | null = JSON.parse(localStorage.getItem(SAVED) ?? "null");
  const description = await readDescription(DESCRIPTION_MS[joined ? "joined" : "newcomer"]);
  if (mine !== turn) {
    return;
  }
  if (!joined) {
    session.value = { is: "new", description };
    return;
  }
  try {
    // The same hub may have new addresses or tokens. Another hub would hide this channel.
    const isSame =
      description && decodeLink(description.joinLink).hub === decodeLink(joined.link).hub;
    await join(isSame ? { ...joined, link: description.joinLink } : joined);
  } catch (error) {
    if (mine === turn) {
      session.value = { is: "failed", error, joined };
    }
  }
}

async function stop(then: Session, ...hurry: Promise<void>[]): Promise<void> {
  const limit = new Promise((resolve) => setTimeout(resolve, FINISH_MS));
  await Promise.race([underWay, limit, ...hurry]);
  const before = session.value;
  turn++;
  newKey.value?.refused(new Error("The wallet was opened in another tab"));
  session.value = then;
  if (before.is === "open") {
    await before.peer.stop().catch(() => {});
  }
}

function withPayment(all: Payment[], payment: Payment): Payment[] {
  const at = all.findIndex(({ paymentId }) => paymentId === payment.paymentId);
  return at < 0 ? [payment, ...all] : all.with(at, payment);
}
