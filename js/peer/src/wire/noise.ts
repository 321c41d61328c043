// The initiator of Noise_NN_25519_ChaChaPoly_SHA256: it sends e, and gets e, ee.
import { chacha20poly1305 } from "@noble/ciphers/chacha";
import { x25519 } from "@noble/curves/ed25519";
import { hkdf } from "@noble/hashes/hkdf";
import { sha256 } from "@noble/hashes/sha2";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils";

export const MOST_MESSAGE_BYTES = 65_535;
export const TAG_BYTES = 16;
const KEY_BYTES = 32;
/** It is exactly as long as a hash, so it starts the handshake as it is. */
const NAME = utf8ToBytes("Noise_NN_25519_ChaChaPoly_SHA256");
const NOTHING: Uint8Array = new Uint8Array();

/** One direction's key, with its count of messages. */
export class Cipher {
  readonly #key: Uint8Array;
  #count = 0n;

  constructor(key: Uint8Array) {
    this.#key = key;
  }

  encrypt(plain: Uint8Array): Uint8Array {
    return this.#next().encrypt(plain);
  }

  /** Throws unless it is the other end's next message, unchanged. */
  decrypt(message: Uint8Array, associated?: Uint8Array): Uint8Array {
    return this.#next(associated).decrypt(message);
  }

  #next(associated?: Uint8Array) {
    const nonce = new Uint8Array(12);
    new DataView(nonce.buffer).setBigUint64(4, this.#count++, true);
    return chacha20poly1305(this.#key, nonce, associated);
  }
}

export interface Session {
  hash: Uint8Array;
  payload: Uint8Array;
  sending: Cipher;
  receiving: Cipher;
}

const mix = (hash: Uint8Array, ...parts: Uint8Array[]) =>
  parts.reduce((sum, part) => sha256(concatBytes(sum, part)), hash);

function twoKeys(chainingKey: Uint8Array, input: Uint8Array): [Uint8Array, Uint8Array] {
  const both = hkdf(sha256, input, chainingKey, NOTHING, 2 * KEY_BYTES);
  return [both.slice(0, KEY_BYTES), both.slice(KEY_BYTES)];
}

/** Gives the first message, and the function that takes the answer or throws. */
export function initiate(
  prologue: Uint8Array,
  secret: Uint8Array = x25519.utils.randomPrivateKey(),
  payload = NOTHING,
): { message: Uint8Array; finish(answer: Uint8Array): Session } {
  const own = x25519.getPublicKey(secret);
  return {
    message: concatBytes(own, payload),
    finish(answer) {
      const theirs = answer.subarray(0, KEY_BYTES);
      const sealed = answer.subarray(KEY_BYTES);
      const hash = mix(NAME, prologue, own, payload, theirs);
      const [chainingKey, key] = twoKeys(NAME, x25519.getSharedSecret(secret, theirs));
      const [sending, receiving] = twoKeys(chainingKey, NOTHING).map((one) => new Cipher(one));
      return {
        payload: new Cipher(key).decrypt(sealed, hash),
        hash: mix(hash, sealed),
        sending,
        receiving,
      };
    },
  };
}
