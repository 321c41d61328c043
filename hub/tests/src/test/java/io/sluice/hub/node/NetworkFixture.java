package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Gives each test a chain of its own. The tests share nothing, so they run side by side. */
@Execution(ExecutionMode.CONCURRENT)
abstract class NetworkFixture {
  static final boolean SOAK = Boolean.getBoolean("sluice.soak");
  private static final SecureRandom RANDOM = new SecureRandom();

  Network network;

  @BeforeEach
  void startChain(@TempDir Path directory) throws IOException {
    network = new Network(directory, getClass().isAnnotationPresent(InProcess.class));
  }

  @AfterEach
  void stopNetwork() {
    network.close();
  }

  static Secret newSecret() {
    return new Secret(Bytes32.random(RANDOM));
  }

  static Address newAddress() {
    return PrivateKey.random(RANDOM).address();
  }

  static Instant expiryOf(JsonNode transfer) {
    return Instant.ofEpochSecond(transfer.at("/transferState/expiry").asLong());
  }

  static void assertRefused(Reason reason, String words, Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            RefusedException.class,
            refusal -> assertThat(refusal.reason()).as(refusal.getMessage()).isEqualTo(reason))
        .hasMessageContaining(words);
  }

  static void assertFailed(Reason reason, JsonNode payment) {
    assertThat(payment.get("status").asText()).as(payment.toString()).isEqualTo("failed");
    assertThat(payment.at("/failure/reason").asText()).isEqualTo(reason.name());
  }
}
