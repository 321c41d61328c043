package io.sluice.hub.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChannelInboxTest {
  private static final ChannelId CHANNEL = new ChannelId(Bytes32.ZERO);
  private static final Signature ANY = PrivateKey.random(new SecureRandom()).sign(Bytes32.ZERO);
  private static final ChannelRequest TICK = new ChannelRequest.Tell(Input.Signal.TICK);
  private static final ChannelRequest FROM_RELAY =
      new ChannelRequest.Tell(new Input.FromRelay(List.of()));

  private final ChannelInbox inbox = new ChannelInbox();

  @Test
  void aFloodFromTheCounterpartyCrowdsOutNothingElse() {
    flood(new ChannelMessage.Accept(CHANNEL, 1, ANY), 1000);
    inbox.add(FROM_RELAY);

    assertThat(inbox.drain()).hasSize(257).endsWith(FROM_RELAY);
  }

  @Test
  void largeMessagesAreBoundedByTheirContentUntilTheNextDecision() {
    ChannelMessage full =
        new ChannelMessage.Update(
            CHANNEL,
            0,
            1,
            Collections.nCopies(ChannelMessage.Update.MAX_OPERATIONS, new Operation.CancelLock(1)),
            ANY);

    flood(full, 100);
    assertThat(inbox.drain()).hasSize(4);
    flood(full, 1);
    assertThat(inbox.drain()).hasSize(1);
  }

  @Test
  void aFullInboxStillTakesTheTickThatSecuresLocks() {
    Collections.nCopies(20_000, FROM_RELAY).forEach(inbox::add);
    inbox.add(TICK);

    assertThat(inbox.drain()).hasSize(16_385).endsWith(TICK);
  }

  private void flood(ChannelMessage message, int times) {
    Collections.nCopies(times, new ChannelRequest.Tell(new Input.FromPeer(message)))
        .forEach(inbox::add);
  }
}
