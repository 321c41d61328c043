// The paywall's "Pay" button. It buys a proof in the wallet, and loads the page again with it.
import { requestPayment } from "../wallet/client.ts";

interface Offer {
  invoice: string;
  ticket: string;
}

const PROOF_SECONDS = 3_600;
const button = document.querySelector<HTMLButtonElement>("#pay")!;
const told = document.querySelector("#told")!;
const page = location.href.replace(/#.*/, "");
/** An offer that may have been paid is kept, so that the next click does not pay another. */
const KEPT = `sluice offer ${page}`;

/** The page's own offer may have expired while it was read. */
async function freshOffer(): Promise<Offer> {
  const answer = await fetch(page, { headers: { Accept: "application/json" }, cache: "no-store" });
  if (answer.status !== 402) {
    throw new Error("The seller takes no payments just now. Load the page again");
  }
  const { accepts } = await answer.json();
  const { invoice, ticket } = accepts.find((one: { scheme: string }) => one.scheme === "sluice").extra;
  sessionStorage.setItem(KEPT, JSON.stringify({ invoice, ticket }));
  return { invoice, ticket };
}

/** A browser adds no header to a page that it loads, so the proof goes in a cookie. */
function loadWith(preImage: string, ticket: string) {
  const proof = btoa(JSON.stringify({ x402Version: 2, payload: { preImage, ticket } }));
  const terms = `Max-Age=${PROOF_SECONDS}; SameSite=Lax${location.protocol === "https:" ? "; Secure" : ""}`;
  // The first outlasts the purchase of another page, and the second follows a redirect.
  for (const path of [location.pathname.split(";")[0], "/"]) {
    document.cookie = `sluice-proof=${proof}; Path=${path}; ${terms}`;
  }
  sessionStorage.removeItem(KEPT);
  location.reload();
}

async function pay(): Promise<string> {
  if (!navigator.cookieEnabled) {
    return "Allow this site's cookies first: one carries your payment.";
  }
  const kept = sessionStorage.getItem(KEPT);
  const offer: Promise<Offer> = kept ? Promise.resolve(JSON.parse(kept)) : freshOffer();
  const result = await requestPayment(button.dataset.wallet!, offer);
  switch (result.status) {
    case "succeeded":
      loadWith(result.preImage, (await offer).ticket);
      return "Paid. Loading the page…";
    case "pending":
    case "unknown":
      return "The wallet has not finished. Press Pay again: you will not pay twice.";
    case "declined":
    case "failed":
      // A blocked window says nothing of an earlier try.
      if (result.status === "declined" || result.reason !== "WINDOW_BLOCKED") {
        sessionStorage.removeItem(KEPT);
      }
      return `${result.status === "failed" ? result.message : "Nothing was paid"}. You can try again.`;
  }
}

button.addEventListener("click", async () => {
  button.disabled = true;
  told.textContent = "Go on in the wallet's window.";
  told.textContent = await pay().catch((error: Error) => `${error.message}.`);
  button.disabled = false;
});
