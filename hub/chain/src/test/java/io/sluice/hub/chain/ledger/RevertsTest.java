package io.sluice.hub.chain.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RevertsTest {
  @Test
  void everyErrorOfTheCompiledLedgerHasItsName() throws IOException {
    assertThat(CompiledLedger.signaturesOf("error"))
        .isNotEmpty()
        .allSatisfy(
            signature ->
                assertThat(Reverts.nameOf(Bytes.of(Hashes.keccak(signature).toBytes())))
                    .contains(signature.substring(0, signature.indexOf('('))));
  }
}
