package io.sluice.hub.chain.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LedgerEventTest {
  @Test
  void theEventsAreThoseOfTheCompiledLedger() throws IOException {
    assertThat(Stream.of(LedgerEvent.values()).map(LedgerEvent::topic))
        .containsExactlyInAnyOrderElementsOf(
            CompiledLedger.signaturesOf("event").stream().map(Hashes::keccak).toList());
  }
}
