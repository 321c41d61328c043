package io.sluice.wire.tcp;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.wire.bus.Samples;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class WebSharesTest extends SharesTest {
  @Override
  boolean overWebSocket() {
    return true;
  }

  /** Over HTTP a proxy need not name a peer, and the word of any other counts for nothing. */
  @Test
  @Override
  void onlyATrustedProxyMayNameAPeer() throws IOException {
    startHub("connections", 2);
    ScriptedPeer oldest = stranger(CROWD, hub.at().port());
    oldest.authenticate(Samples.newWord());
    stranger(CROWD, hub.at().port()).authenticate(Samples.newWord());

    ScriptedPeer claimant = stranger(OTHER, hub.at().port());

    assertThatThrownBy(() -> claimant.authenticate(Samples.newWord()))
        .hasMessageContaining("Shutdown");
    assertIsServed(oldest);
  }

  @Test
  void whatAClientPutsBeforeTheProxysWordIsIgnored() throws IOException {
    startHub("connections", 2);
    ScriptedPeer oldest = peer(CROWD);
    peer(CROWD);

    assertThatThrownBy(() -> peer(OTHER + ", " + CROWD)).hasMessageContaining("Shutdown");
    assertIsServed(oldest);
  }
}
