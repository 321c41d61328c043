// Signatures as the wire carries them: r, then low s, with no recovery id.
import { secp256k1 } from "@noble/curves/secp256k1";
import { type Hex, fixed, join, keccak, slice, toBytes, toHex } from "./bytes.ts";

/** Public keys are in SEC 1's long form. `recover` throws if there is no such key. */
export interface Curve {
  sign(digest: Uint8Array, secret: Uint8Array): Uint8Array;
  verify(signature: Uint8Array, digest: Uint8Array, key: Uint8Array): boolean;
  recover(signature: Uint8Array, parity: number, digest: Uint8Array): Uint8Array;
}

const HALF_ORDER = secp256k1.CURVE.n / 2n;
const MOST_KNOWN_KEYS = 1024;

let curve: Curve = {
  sign: (digest, secret) => secp256k1.sign(digest, secret).toCompactRawBytes(),
  verify: (signature, digest, key) =>
    secp256k1.verify(signature, digest, key, { format: "compact" }),
  recover: (signature, parity, digest) =>
    secp256k1.Signature.fromCompact(signature)
      .addRecoveryBit(parity)
      .recoverPublicKey(digest)
      .toRawBytes(false),
};

/** Checking against a known key takes one operation, and finding the key up to two. */
const knownKeys = new Map<Hex, Uint8Array>();

export function useCurve(faster: Curve): void {
  curve = faster;
}

/** Of a public key of 64 bytes. */
export const addressOf = (publicKey: Hex): Hex => slice(keccak(publicKey), 12);

export interface Signer {
  readonly address: Hex;
  readonly publicKey: Hex;
  sign(digest: Hex): Hex;
}

export function signerOf(secret: Hex): Signer {
  const bytes = toBytes(secret);
  const publicKey = toHex(secp256k1.getPublicKey(bytes, false).subarray(1));
  return {
    address: addressOf(publicKey),
    publicKey,
    sign: (digest) => toHex(curve.sign(toBytes(digest), bytes)),
  };
}

/** The contract takes no other. */
const hasLowS = (signature: Hex) => BigInt(slice(signature, 32)) <= HALF_ORDER;

/** The recovery id with which the signature is this signer's, if there is one. */
export function parityOf(signer: Hex, digest: Hex, signature: Hex): number | undefined {
  if (!hasLowS(signature)) {
    return undefined;
  }
  return [0, 1].find((parity) => {
    let key;
    try {
      key = curve.recover(toBytes(signature), parity, toBytes(digest));
    } catch {
      return false;
    }
    if (addressOf(toHex(key.subarray(1))) !== signer) {
      return false;
    }
    if (knownKeys.size >= MOST_KNOWN_KEYS) {
      knownKeys.clear();
    }
    knownKeys.set(signer, key);
    return true;
  });
}

export function isSignedBy(signer: Hex, digest: Hex, signature: Hex): boolean {
  const key = knownKeys.get(signer);
  if (!key) {
    return parityOf(signer, digest, signature) !== undefined;
  }
  try {
    return hasLowS(signature) && curve.verify(toBytes(signature), toBytes(digest), key);
  } catch {
    return false;
  }
}

/** A wallet's signature of 65 bytes in the wire's form. Some wallets give the high s. */
export function withLowS(signature: Hex): Hex {
  const s = BigInt(slice(signature, 32, 64));
  return join(slice(signature, 0, 32), fixed(s > HALF_ORDER ? secp256k1.CURVE.n - s : s, 32));
}
