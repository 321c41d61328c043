package io.sluice.wire.tcp;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.it.contract.Vectors;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.codec.Frame.Hello;
import org.junit.jupiter.api.Test;

/** In the wire's package, since the handshake is not public. */
class HandshakeVectorsTest {
  @Test
  void javaAndEthersAgreeOnTheDigestOfEitherRole() {
    for (JsonNode vector : Vectors.of("handshakes")) {
      JsonNode message = vector.get("message");
      Handshake handshake =
          new Handshake(
              hello(message, Vectors.ALICE, "dialerNonce"),
              hello(message, Vectors.BOB, "listenerNonce"),
              Vectors.word(message, "certificateHash"));
      Handshake.Role role =
          Vectors.number(message, "role") == 1 ? Handshake.Role.DIALER : Handshake.Role.LISTENER;

      Vectors.assertAgrees(vector, handshake.digest(role));
    }
  }

  private static Hello hello(JsonNode message, Signer signer, String nonce) {
    return new Hello(
        1,
        Vectors.number(message, "version"),
        Vectors.number(message, "features"),
        signer.publicKey(),
        Vectors.word(message, nonce),
        Bytes32.ZERO);
  }
}
