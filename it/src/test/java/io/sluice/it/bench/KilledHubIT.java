package io.sluice.it.bench;

import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code kill -9} of a hub on H2, the moment that it has co-signed a half. */
class KilledHubIT extends SteadyLoadFixture {
  /**
   * A hub that had forgotten a half which it signed would freeze the channel when it next syncs.
   */
  @Test
  void aHubOnH2HasEveryHalfThatItAcceptedBeforeItWasKilled() throws Exception {
    start(List.of(BenchHub.singleMachine(chain)));

    for (int round = 0; round < (SOAK ? 6 : 1); round++) {
      killAfterAnAccept(hub.machines().get(0));
    }

    audit();
  }
}
