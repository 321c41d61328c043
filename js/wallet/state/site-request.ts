// The one payment that the site which opened this window asks for.
import { signal } from "@preact/signals";
import type { PaymentResult } from "../client.ts";

const LONGEST_INVOICE = 20_000;

export interface SiteRequest {
  /** By the browser's word, never the site's. */
  origin: string;
  invoice: string;
  amount?: string;
  /** Only the first counts. */
  answer(result: PaymentResult): void;
}

export const siteRequest = signal<SiteRequest | undefined>(undefined);

/** A window takes one request, so that a site cannot change what the user is reading. */
export function listenToOpener(opener: Window): void {
  const listening = new AbortController();
  addEventListener(
    "message",
    ({ source, origin, data }) => {
      const isRequest =
        data?.sluice === "pay" &&
        typeof data.invoice === "string" &&
        data.invoice.length <= LONGEST_INVOICE;
      if (source !== opener || !/^https?:\/\//.test(origin) || !isRequest) {
        return;
      }
      listening.abort();
      let isAnswered = false;
      siteRequest.value = {
        origin,
        invoice: data.invoice,
        amount: typeof data.amount === "string" && /^\d{1,39}$/.test(data.amount) ? data.amount : undefined,
        answer(result) {
          if (!isAnswered) {
            isAnswered = true;
            opener.postMessage({ sluice: "result", result }, origin);
          }
        },
      };
    },
    { signal: listening.signal },
  );
  opener.postMessage({ sluice: "ready" }, "*");
}
