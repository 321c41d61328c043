/**
 * An entry of a 402's `accepts`.
 *
 * @typedef {{scheme: string, network: string, asset: string, amount: string, payTo: string, maxTimeoutSeconds: number,
 *   extra: Record<string, unknown>}} Offer
 * @typedef {{success: boolean, transaction: string, network: string, amount?: string, errorReason?: string,
 *   errorMessage?: string, extra?: {charged?: string}}} Receipt
 */

export const REQUIRED = "PAYMENT-REQUIRED";
export const SIGNATURE = "PAYMENT-SIGNATURE";
export const RECEIPT = "PAYMENT-RESPONSE";
export const TAB_MESSAGE = "Sluice-Tab-Message";

export const SINGLE_SCHEME = "sluice";
export const TAB_SCHEME = "sluice-tab";

/** @param {object} value */
export function encodeHeader(value) {
  return btoa(Array.from(new TextEncoder().encode(JSON.stringify(value)), (byte) => String.fromCharCode(byte)).join(""));
}

/**
 * @param {string | null | undefined} header
 * @returns {Record<string, any> | undefined} undefined unless it is a JSON object in Base64
 */
export function decodeHeader(header) {
  if (!header) {
    return undefined;
  }
  try {
    const value = JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(header), (char) => char.charCodeAt(0))));
    return value && typeof value === "object" && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {unknown} text
 * @returns {text is string}
 */
export function isBytes32(text) {
  return typeof text === "string" && /^0x[0-9a-f]{64}$/.test(text);
}

/** @param {string} hex with 0x */
export function bytesOf(hex) {
  return Uint8Array.from(hex.slice(2).match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** @param {ArrayBuffer} bytes */
export function hexOf(bytes) {
  return `0x${Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * The path and query of a URL, as they are written.
 *
 * @param {string} url
 */
export function targetOf(url) {
  return url.replace(/^[^/]*\/\/[^/]*/, "").replace(/#.*/s, "");
}
