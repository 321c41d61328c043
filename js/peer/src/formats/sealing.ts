// What one end says to the other past the hubs: docs/internals/wire.md, "Sealing".
import { gcm } from "@noble/ciphers/aes";
import { secp256k1 } from "@noble/curves/secp256k1";
import { hkdf } from "@noble/hashes/hkdf";
import { hmac } from "@noble/hashes/hmac";
import { sha256 as sha256Of } from "@noble/hashes/sha2";
import { concatBytes, randomBytes } from "@noble/hashes/utils";
import { type Hex, join, sha256, toBytes, toHex, utf8 } from "./bytes.ts";
import type { Signer } from "./keys.ts";

const POINT_BYTES = 65;
const NONCE_BYTES = 16;
const TAG_BYTES = 16;

function cipherOf(oneTimeKey: Uint8Array, shared: Uint8Array, nonce: Uint8Array) {
  return gcm(hkdf(sha256Of, concatBytes(oneTimeKey, shared), undefined, undefined, 32), nonce);
}

/** To a public sealing key of 64 bytes. */
export function seal(key: Hex, content: Hex): Hex {
  const secret = secp256k1.utils.randomPrivateKey();
  const oneTimeKey = secp256k1.getPublicKey(secret, false);
  const shared = secp256k1.getSharedSecret(secret, toBytes(join("0x04", key)), false);
  const nonce = randomBytes(NONCE_BYTES);
  const sealed = cipherOf(oneTimeKey, shared, nonce).encrypt(toBytes(content));
  return toHex(
    concatBytes(oneTimeKey, nonce, sealed.subarray(-TAG_BYTES), sealed.subarray(0, -TAG_BYTES)),
  );
}

/** They follow from the peer's key, so no loss of data changes them. */
export class SealingKeys {
  readonly publicKey: Hex;
  readonly #secret: Uint8Array;

  constructor(signer: Signer) {
    this.#secret = toBytes(sha256(signer.sign(sha256(utf8("Sluice sealing key, version 1")))));
    this.publicKey = toHex(secp256k1.getPublicKey(this.#secret, false).subarray(1));
  }

  /** Throws unless it was sealed to these keys, and is unchanged. */
  open(sealed: Hex): Hex {
    const bytes = toBytes(sealed);
    const tagAt = POINT_BYTES + NONCE_BYTES;
    const oneTimeKey = bytes.subarray(0, POINT_BYTES);
    const shared = secp256k1.getSharedSecret(this.#secret, oneTimeKey, false);
    const cipher = cipherOf(oneTimeKey, shared, bytes.subarray(POINT_BYTES, tagAt));
    const tag = bytes.subarray(tagAt, tagAt + TAG_BYTES);
    return toHex(cipher.decrypt(concatBytes(bytes.subarray(tagAt + TAG_BYTES), tag)));
  }

  /** A value that only these keys can make of that content. */
  mac(content: Hex): Hex {
    return toHex(hmac(sha256Of, this.#secret, toBytes(content)));
  }
}
