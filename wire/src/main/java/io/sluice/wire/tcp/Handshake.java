package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.wire.bus.Feature;
import io.sluice.wire.codec.Frame.Hello;
import io.sluice.wire.codec.Frame.Proof;

/**
 * What the two ends of a connection sign. A man in the middle must use keys of his own, so the two
 * ends have different hashes, and neither's proof passes at the other.
 *
 * @param connectionHash that of the listener's certificate, or of the Noise handshake
 */
record Handshake(Hello dialer, Hello listener, Bytes32 connectionHash) {
  static final long MIN_VERSION = 1;
  static final long MAX_VERSION = 1;

  /** One bit for each optional feature that this release has. */
  static final long FEATURES = Feature.all();

  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Handshake(uint8 role,address dialer,address listener,bytes32 dialerNonce,"
              + "bytes32 listenerNonce,bytes32 certificateHash,uint32 version,uint64 features)");

  /** Signed, so that nobody can hand a proof back to the node that made it. */
  enum Role {
    DIALER(1),
    LISTENER(2);

    private final int number;

    Role(int number) {
      this.number = number;
    }
  }

  Handshake {
    if (Math.min(dialer.maxVersion(), listener.maxVersion())
        < Math.max(dialer.minVersion(), listener.minVersion())) {
      throw Reason.UNSUPPORTED_VERSION.exception(
          "the dialer speaks versions %d to %d, and the listener %d to %d"
              .formatted(
                  dialer.minVersion(),
                  dialer.maxVersion(),
                  listener.minVersion(),
                  listener.maxVersion()));
    }
    if (dialer.key().equals(listener.key())) {
      throw Reason.WRONG_PEER.exception("both ends of the connection have the same key");
    }
  }

  static Hello hello(PublicKey key, Bytes32 nonce, Bytes32 instance) {
    return new Hello(MIN_VERSION, MAX_VERSION, FEATURES, key, nonce, instance);
  }

  /** The highest that both ends speak. */
  long version() {
    return Math.min(dialer.maxVersion(), listener.maxVersion());
  }

  /** Those that both ends have. */
  long features() {
    return dialer.features() & listener.features();
  }

  Hello helloOf(Role role) {
    return role == Role.DIALER ? dialer : listener;
  }

  Proof prove(Role role, Signer signer) {
    return new Proof(signer.sign(digest(role)));
  }

  void check(Role role, Proof proof) {
    if (!helloOf(role).key().verifies(digest(role), proof.signature())) {
      throw Reason.BAD_SIGNATURE.exception(
          "the handshake's signature does not match this connection: something in between may be"
              + " opening its encryption");
    }
  }

  Bytes32 digest(Role role) {
    return Domain.NODE.digest(
        new StructHash(TYPE)
            .uint(role.number)
            .address(dialer.key().address())
            .address(listener.key().address())
            .word(dialer.nonce())
            .word(listener.nonce())
            .word(connectionHash)
            .uint(version())
            .uint(features())
            .hash());
  }
}
