// Follows the page's invoice at the node.
import { useEffect, useState } from "preact/hooks";

export type Status = "open" | "held" | "paid" | "expired" | "cancelled" | "unknown";

export interface Invoice {
  invoice: string;
  status: Status;
  amount?: string;
  symbol: string;
  decimals: number;
  chain: string;
  memo: string;
  secondsLeft: number;
  returnUrl?: string;
  walletUrl?: string;
}

export interface Known {
  invoice?: Invoice;
  /** When the invoice expires, by this device's clock. */
  expiresAt: number;
  problem?: "offline" | "gone";
}

const ANSWER_MS = 6_000;

/** An expired invoice can still be paid by a lock that was under way. */
const PAUSE_MS: Partial<Record<Status, number>> = { open: 1_000, held: 2_000, expired: 10_000 };

export function useInvoice(): Known {
  const [known, setKnown] = useState<Known>({ expiresAt: 0 });
  useEffect(() => {
    void follow(setKnown);
  }, []);
  return known;
}

async function follow(show: (known: Known) => void) {
  let known: Known = { expiresAt: 0 };
  for (;;) {
    known = await read(known);
    show(known);
    const pause = PAUSE_MS[known.invoice?.status ?? "open"];
    if (!pause || known.problem === "gone") {
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

async function read(before: Known): Promise<Known> {
  try {
    const answer = await fetch(`${location.pathname}.json`, {
      signal: AbortSignal.timeout(ANSWER_MS),
    });
    if (!answer.ok) {
      return answer.status === 410
        ? { expiresAt: 0, problem: "gone" }
        : { ...before, problem: "offline" };
    }
    const invoice: Invoice = await answer.json();
    const expiresAt = Date.now() + invoice.secondsLeft * 1_000;
    // An answer may be a second old, which must not make the countdown jump.
    const steady = Math.abs(expiresAt - before.expiresAt) < 3_000;
    return { invoice, expiresAt: steady ? before.expiresAt : expiresAt };
  } catch {
    return { ...before, problem: "offline" };
  }
}
