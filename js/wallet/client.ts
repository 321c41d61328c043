// Lets a site ask a Sluice wallet for a payment: docs/reference/wallet-requests.md.

export interface PaymentRequest {
  /** An invoice or an address. */
  invoice: string;
  /** In base units, where the payee has set none. The user may change it. */
  amount?: string;
}

export type PaymentResult =
  | { status: "succeeded"; lockHash: string; preImage: string; amount: string }
  | { status: "pending"; lockHash: string }
  | { status: "failed"; reason: string; message: string }
  | { status: "declined" }
  /** The window was closed, or could not say. It may have paid. */
  | { status: "unknown" };

const LOOK_MS = 250;

/** Call it in a click's handler, or the browser blocks the wallet's window. */
export function requestPayment(
  walletUrl: string,
  request: PaymentRequest | Promise<PaymentRequest>,
): Promise<PaymentResult> {
  const url = new URL(walletUrl);
  // Some browsers open the page with no way back to this one. It can then still be paid.
  url.hash = "invoice" in request ? `ask=${encodeURIComponent(request.invoice)}` : "ask";
  const wallet = window.open(url, "_blank", "popup,width=420,height=760");
  const asked = Promise.resolve(request);
  return new Promise<PaymentResult>((resolve, reject) => {
    const listening = new AbortController();
    let wasClosed = false;
    // One look later, since the window's last message may still be on its way.
    const timer = setInterval(() => {
      if (wasClosed) {
        end({ status: "unknown" });
      }
      wasClosed = !wallet || wallet.closed;
    }, LOOK_MS);
    function end(result: PaymentResult) {
      clearInterval(timer);
      listening.abort();
      resolve(result);
    }
    asked.catch((error) => {
      reject(error);
      wallet?.close();
    });
    if (!wallet) {
      const message = "The browser has blocked the wallet's window. Allow pop-ups, and try again";
      return end({ status: "failed", reason: "WINDOW_BLOCKED", message });
    }
    addEventListener(
      "message",
      ({ source, origin, data }) => {
        if (source !== wallet || origin !== url.origin) {
          return;
        }
        if (data?.sluice === "ready") {
          asked.then(
            ({ invoice, amount }) => wallet.postMessage({ sluice: "pay", invoice, amount }, origin),
            () => {},
          );
        } else if (data?.sluice === "result") {
          end(data.result);
        }
      },
      { signal: listening.signal },
    );
  });
}
