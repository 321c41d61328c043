package io.sluice;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Checks all that a wallet signs: a node that stored a bad signature would hold a worthless half.
 */
final class WalletSigner implements Signer {
  /** No EIP-712 digest or transaction hash can equal this. */
  private static final Bytes32 PROBE =
      Hashes.sha256("Sluice wallet check".getBytes(StandardCharsets.US_ASCII));

  private final Wallet wallet;
  private final Address address;
  private final PublicKey publicKey;

  WalletSigner(Wallet wallet) {
    this.wallet = wallet;
    this.address = Address.parse(wallet.address());
    Signature first = ask(PROBE);
    this.publicKey = first.keyOf(PROBE, address).orElseThrow(this::wrong);
    if (!first.equals(ask(PROBE))) {
      throw Reason.INVALID_KEY.exception(
          "the wallet must give the same signature each time (RFC 6979), or no backup would open");
    }
  }

  @Override
  public PublicKey publicKey() {
    return publicKey;
  }

  @Override
  public Address address() {
    return address;
  }

  @Override
  public Signature sign(Bytes32 digest) {
    Signature signature = ask(digest);
    if (!publicKey.verifies(digest, signature)) {
      throw wrong();
    }
    return signature;
  }

  private Signature ask(Bytes32 digest) {
    byte[] bytes = wallet.sign(digest.toBytes());
    if (bytes.length != Signature.LENGTH && bytes.length != Signature.LENGTH + 1) {
      throw Reason.INVALID_KEY.exception(
          "the wallet gave " + bytes.length + " bytes, and a signature has 64 or 65");
    }
    return Signature.of(Arrays.copyOf(bytes, Signature.LENGTH)).withLowS();
  }

  private RefusedException wrong() {
    return Reason.INVALID_KEY.exception(
        "the wallet's signature is not that of " + address + " on the bare digest");
  }
}
