// Keys and signatures as the wire carries them: 64 bytes each, with no prefix or recovery id.
import { N, Signature, SigningKey, computeAddress, concat, dataLength, dataSlice } from "ethers";
import { hexlify, randomBytes, recoverAddress } from "ethers";

export function randomWord() {
  return hexlify(randomBytes(32));
}

/** @param {string} publicKey */
export function addressOf(publicKey) {
  return computeAddress(concat(["0x04", publicKey])).toLowerCase();
}

export class Key {
  /** @param {string} privateKey */
  constructor(privateKey) {
    this.signingKey = new SigningKey(privateKey);
    this.publicKey = dataSlice(this.signingKey.publicKey, 1);
    this.address = addressOf(this.publicKey);
  }

  /** @param {string} digest */
  sign(digest) {
    const { r, s } = this.signingKey.sign(digest);
    return concat([r, s]);
  }
}

/**
 * Finds the parity that the contract needs, by trying both.
 *
 * @param {string} signer
 * @param {string} digest
 * @param {string} signature
 * @returns {Signature | undefined} nothing if the signature is not the signer's
 */
export function withParity(signer, digest, signature) {
  if (dataLength(signature) !== 64) {
    return undefined;
  }
  const [r, s] = [dataSlice(signature, 0, 32), dataSlice(signature, 32)];
  if (BigInt(s) > N / 2n) {
    return undefined;
  }
  try {
    return [27, 28]
      .map((v) => Signature.from({ r, s, v }))
      .find((candidate) => recoverAddress(digest, candidate).toLowerCase() === signer);
  } catch {
    // The signature is malformed, so no key can be recovered from it.
    return undefined;
  }
}

/**
 * @param {string} signer
 * @param {string} digest
 * @param {string} signature
 */
export function isSignedBy(signer, digest, signature) {
  return withParity(signer, digest, signature) !== undefined;
}
