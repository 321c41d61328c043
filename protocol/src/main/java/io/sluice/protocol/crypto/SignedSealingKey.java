package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.util.Optional;

/** A node's word that a sealing key is its own. Anyone may keep it and hand it on. */
public record SignedSealingKey(Address node, SealingKey key, Signature signature) {
  private static final int LENGTH = Address.LENGTH + SealingKey.LENGTH + Signature.LENGTH;
  private static final Bytes32 TYPE = Hashes.keccak("SealingKey(address node,bytes key)");

  public static SignedSealingKey sign(SealingKey key, Signer node) {
    return new SignedSealingKey(node.address(), key, node.sign(digest(node.address(), key)));
  }

  /** Empty unless the node that it names has signed it. */
  public static Optional<SignedSealingKey> parse(Bytes bytes) {
    if (bytes.length() != LENGTH) {
      return Optional.empty();
    }
    try {
      return Optional.of(parseStored(bytes)).filter(SignedSealingKey::isGenuine);
    } catch (IllegalArgumentException offTheCurve) {
      return Optional.empty();
    }
  }

  /** For one whose signature was checked before it was stored. */
  public static SignedSealingKey parseStored(Bytes bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes.toBytes());
    return new SignedSealingKey(
        Address.readFrom(in),
        SealingKey.readFrom(in),
        new Signature(Bytes32.readFrom(in), Bytes32.readFrom(in)));
  }

  public Bytes toBytes() {
    return Bytes.of(
        ByteBuffer.allocate(LENGTH)
            .put(node.toBytes())
            .put(key.toBytes())
            .put(signature.toBytes())
            .array());
  }

  private boolean isGenuine() {
    return signature.recoveryId(digest(node, key), node).isPresent();
  }

  private static Bytes32 digest(Address node, SealingKey key) {
    return Domain.NODE.digest(
        new StructHash(TYPE).address(node).word(Hashes.keccak(key.toBytes())).hash());
  }
}
