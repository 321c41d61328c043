// The spelling of invoices and join links: a prefix, then base 32 of the bytes and a checksum.
import { type Hex, Reader, join, sha256, sizeOf, slice, toBytes, toHex } from "./bytes.ts";

const ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";
const CHECKSUM_BYTES = 4;
const MOST_CHARACTERS = 20_000;

const checksumOf = (content: Hex) => slice(sha256(content), 0, CHECKSUM_BYTES);

export function writeChecked(prefix: string, content: Hex): string {
  let text = prefix;
  let held = 0;
  let bits = 0;
  for (const byte of toBytes(join(content, checksumOf(content)))) {
    held = ((held << 8) | byte) & 0xfff;
    for (bits += 8; bits >= 5; bits -= 5) {
      text += ALPHABET[(held >> (bits - 5)) & 31];
    }
  }
  return bits === 0 ? text : text + ALPHABET[(held << (5 - bits)) & 31];
}

/** Without what mail, chat and quoting add to a text. */
export function tidy(text: string): string {
  if (typeof text !== "string" || text.length > MOST_CHARACTERS) {
    throw new RangeError("it is no text, or far too long");
  }
  return text.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
}

/** Throws a RangeError that names the fault. */
export function readChecked(prefix: string, text: string): Reader {
  const plain = tidy(text);
  if (!plain.startsWith(prefix)) {
    throw new RangeError(`it does not start with ${prefix}`);
  }
  const bytes = new Uint8Array(Math.floor(((plain.length - prefix.length) * 5) / 8));
  let held = 0;
  let bits = 0;
  let count = 0;
  for (let at = prefix.length; at < plain.length; at++) {
    const digit = ALPHABET.indexOf(plain[at]);
    if (digit < 0) {
      throw new RangeError(`it cannot have the character ${plain[at]}`);
    }
    held = ((held << 5) | digit) & 0xfff;
    bits += 5;
    if (bits >= 8) {
      bits -= 8;
      bytes[count++] = held >> bits;
    }
  }
  const all = toHex(bytes);
  const end = Math.max(0, sizeOf(all) - CHECKSUM_BYTES);
  const content = slice(all, 0, end);
  if (bits >= 5 || (held & ((1 << bits) - 1)) !== 0 || slice(all, end) !== checksumOf(content)) {
    throw new RangeError("it is mistyped or cut short");
  }
  return new Reader(content);
}
