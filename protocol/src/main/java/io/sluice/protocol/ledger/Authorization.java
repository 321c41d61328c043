package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import java.time.Instant;
import java.util.Optional;

/**
 * A wallet's leave for one deposit address to draw tokens from it: an EIP-3009
 * ReceiveWithAuthorization, valid from time 0.
 *
 * @param value the deposit and its fee
 * @param nonce the token carries out at most one of a wallet's authorisations with it
 * @param oddY the signature's recovery id
 */
public record Authorization(
    Address from,
    Amount value,
    Instant validBefore,
    Bytes32 nonce,
    Signature signature,
    boolean oddY) {
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "ReceiveWithAuthorization(address from,address to,uint256 value,uint256 validAfter,"
              + "uint256 validBefore,bytes32 nonce)");

  /** Signs in the token's own domain. */
  public static Authorization sign(
      Signer wallet, Domain token, Address to, Amount value, Instant validBefore, Bytes32 nonce) {
    Bytes32 digest = digest(token, wallet.address(), to, value, validBefore, nonce);
    Signature signature = wallet.sign(digest);
    boolean oddY = signature.recoveryId(digest, wallet.address()).orElseThrow() == 1;
    return new Authorization(wallet.address(), value, validBefore, nonce, signature, oddY);
  }

  /** The same for every try of one deposit, so that no repeat can draw the tokens again. */
  public static Bytes32 nonceOf(ChannelId channel, String idempotencyKey) {
    return Hashes.keccak("Sluice deposit " + channel + " " + idempotencyKey);
  }

  public boolean isSignedFor(Domain token, Address to) {
    return signature
        .recoveryId(digest(token, from, to, value, validBefore, nonce), from)
        .equals(Optional.of(oddY ? 1 : 0));
  }

  private static Bytes32 digest(
      Domain token, Address from, Address to, Amount value, Instant validBefore, Bytes32 nonce) {
    return token.digest(
        new StructHash(TYPE)
            .address(from)
            .address(to)
            .amount(value)
            .uint(0)
            .uint(validBefore.getEpochSecond())
            .word(nonce)
            .hash());
  }
}
