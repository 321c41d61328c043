// What callers give and get when they pay for HTTP requests.
import type { Amount } from "../api.ts";

export interface FetchOptions extends RequestInit {
  /** The most that the request may cost, in the asset to pay in. */
  maxPrice: Amount;
  /** The most that a seller may hold in advance. 10,000 times `maxPrice` by default. With zero, each request is paid by itself. */
  maxTab?: Amount;
  /** What the hubs may charge for a request, on top. 1% by default. */
  maxFee?: Amount;
}

/** An entry of the official x402 client's `schemes`. */
export interface X402Scheme {
  network: `eip155:${number}`;
  client: {
    readonly scheme: string;
    createPaymentPayload(
      x402Version: number,
      requirements: {
        network: string;
        asset: string;
        amount: string;
        extra?: Record<string, unknown>;
      },
    ): Promise<{ x402Version: number; payload: Record<string, unknown> }>;
  };
}
