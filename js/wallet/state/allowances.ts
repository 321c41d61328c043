// What the user lets each site spend with no question.
import { openDB } from "idb";
import type { Peer } from "sluice-peer";

export const ALLOWANCE_DAYS = 7;
const STORE = "allowances";
const USUAL_FEE_DIVISOR = 100n;

export interface Allowance {
  origin: string;
  assetId: string;
  /** For amounts and fees together. */
  left: bigint;
  /** The fee that the user saw. A payment may cost that, or 1%, so a hub cannot take the rest. */
  fee: bigint;
  until: number;
}

export interface Cost {
  assetId: string;
  amount: bigint;
  fee: bigint;
}

const database = () => openDB("wallet", 1, { upgrade: (fresh) => fresh.createObjectStore(STORE) });
const ownerOf = (peer: Peer) => `${peer.chainId} ${peer.address}`;

/** Anyone on the network can pass for a site that has no TLS. */
export const mayHaveAllowance = (origin: string) =>
  /^https:|^http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin);

/** In one durable transaction, so that neither two windows nor a crash spend a sum twice. */
async function change(peer: Peer, how: (all: Allowance[]) => Allowance[]): Promise<Allowance[]> {
  const open = await database();
  try {
    const { store, done } = open.transaction(STORE, "readwrite", { durability: "strict" });
    const stored: Allowance[] = (await store.get(ownerOf(peer))) ?? [];
    const next = how(stored.filter(({ until }) => until > Date.now()));
    await Promise.all([store.put(next, ownerOf(peer)), done]);
    return next;
  } finally {
    open.close();
  }
}

export const allowancesOf = (peer: Peer) => change(peer, (all) => all);

export const revoke = (peer: Peer, origin: string) =>
  change(peer, (all) => all.filter((one) => one.origin !== origin));

/** It replaces any that the site has. */
export function grant(peer: Peer, terms: Omit<Allowance, "until">) {
  const until = Date.now() + ALLOWANCE_DAYS * 86_400_000;
  return change(peer, (all) => [
    ...all.filter(({ origin }) => origin !== terms.origin),
    { ...terms, until },
  ]);
}

/** Takes the cost off the site's allowance before it is paid. Missing if that does not cover it. */
export async function reserve(
  peer: Peer,
  origin: string,
  { assetId, amount, fee }: Cost,
): Promise<{ giveBack(): Promise<unknown> } | undefined> {
  let used: Allowance | undefined;
  const add = (all: Allowance[], units: bigint) =>
    all.map((one) =>
      one.origin === origin && one.until === used?.until ? { ...one, left: one.left + units } : one,
    );
  await change(peer, (all) => {
    used = all.find(
      (one) =>
        one.origin === origin &&
        one.assetId === assetId &&
        amount + fee <= one.left &&
        (fee <= one.fee || fee <= amount / USUAL_FEE_DIVISOR),
    );
    return add(all, -(amount + fee));
  });
  return used && { giveBack: () => change(peer, (all) => add(all, amount + fee)) };
}
