package io.sluice.hub.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Bytes32;
import org.junit.jupiter.api.Test;

class BackupKeysTest {
  /** The expected value is from ethers. If it changes, no earlier backup opens. */
  @Test
  void theKeyOfANodesBackupsNeverChanges() {
    PrivateKey key = new PrivateKey(Bytes32.parse("0x" + "11".repeat(32)));

    assertThat(BackupKeys.secretOf(key))
        .hasToString("0x82f400ffc7c5e9c434316d3da44545b5b4c411a81eb686849315e9d867624c19");
  }
}
