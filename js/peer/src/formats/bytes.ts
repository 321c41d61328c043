// Addresses, hashes and signatures are lower-case hex with 0x, so that === compares them.
import { sha256 as sha256Of } from "@noble/hashes/sha2";
import { keccak_256 } from "@noble/hashes/sha3";
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils";
import type { Hex } from "../api.ts";

export type { Hex };

export const ZERO_ADDRESS: Hex = `0x${"0".repeat(40)}`;

export const toHex = (bytes: Uint8Array): Hex => `0x${bytesToHex(bytes)}`;
export const toBytes = (hex: Hex): Uint8Array => hexToBytes(hex.slice(2));
export const lower = (hex: string): Hex => hex.toLowerCase() as Hex;
export const utf8 = (text: string): Hex => toHex(utf8ToBytes(text));
export const sizeOf = (hex: Hex): number => hex.length / 2 - 1;
export const randomWord = (): Hex => toHex(randomBytes(32));
export const sha256 = (hex: Hex): Hex => toHex(sha256Of(toBytes(hex)));
export const keccak = (hex: Hex): Hex => toHex(keccak_256(toBytes(hex)));

export function join(...parts: Hex[]): Hex {
  return `0x${parts.map((part) => part.slice(2)).join("")}`;
}

export function slice(hex: Hex, from: number, to?: number): Hex {
  return `0x${hex.slice(2 + 2 * from, to === undefined ? undefined : 2 + 2 * to)}`;
}

/** Big-endian, in exactly this many bytes. */
export function fixed(value: bigint | number, bytes: number): Hex {
  const digits = value.toString(16);
  if (value < 0 || digits.length > 2 * bytes) {
    throw new RangeError(`${value} does not fit in ${bytes} bytes`);
  }
  return `0x${digits.padStart(2 * bytes, "0")}`;
}

/** With a length of two bytes before it. */
export const sized = (bytes: Hex): Hex => join(fixed(sizeOf(bytes), 2), bytes);

/** Reads fields one after another, and throws a RangeError at an early end. */
export class Reader {
  readonly #hex: Hex;
  #at = 0;

  constructor(hex: Hex) {
    this.#hex = hex;
  }

  get left(): number {
    return sizeOf(this.#hex) - this.#at;
  }

  bytes(count: number): Hex {
    if (count > this.left) {
      throw new RangeError("it is cut short");
    }
    this.#at += count;
    return slice(this.#hex, this.#at - count, this.#at);
  }

  bigint(bytes: number): bigint {
    return bytes === 0 ? 0n : BigInt(this.bytes(bytes));
  }

  number(bytes: number): number {
    const value = Number(this.bytes(bytes));
    if (!Number.isSafeInteger(value)) {
      throw new RangeError("a number in it is too large");
    }
    return value;
  }

  /** A length of two bytes, and that much UTF-8. */
  text(): string {
    return STRICT_UTF8.decode(toBytes(this.bytes(this.number(2))));
  }

  /** A count of one byte, and that many items. */
  list<T>(item: () => T): T[] {
    return Array.from({ length: this.number(1) }, item);
  }

  end(): void {
    if (this.left > 0) {
      throw new RangeError("it has bytes to spare");
    }
  }
}

const STRICT_UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
