package io.sluice.wire.bus;

import static io.sluice.wire.bus.Samples.eventually;
import static io.sluice.wire.bus.Samples.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Recorder.Connected;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What every bus does. */
public abstract class BusContract<B extends Bus> {
  private static final int MANY = Boolean.getBoolean("sluice.soak") ? 15_000 : 2_000;

  private final PrivateKey aliceKey = Samples.newKey();
  private final PrivateKey bobKey = Samples.newKey();
  private final Address alice = aliceKey.address();
  private final Address bob = bobKey.address();
  private final Recorder aliceHears = new Recorder();
  private final Recorder bobHears = new Recorder();
  private B aliceBus;
  private B bobBus;

  protected abstract B start(Signer node, WireLimits limits);

  /** Returns once both ends are connected. */
  protected abstract void connect(B from, B to, Address toNode);

  @BeforeEach
  void startBoth() {
    aliceBus = start(aliceKey, WireLimits.DEFAULTS);
    bobBus = start(bobKey, WireLimits.DEFAULTS);
    aliceBus.subscribe(alice, aliceHears);
  }

  @Test
  void envelopesTravelBothWaysAfterTheConnectionIsAnnounced() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);

    aliceBus.publish(numbered(alice, bob, 1));
    bobBus.publish(numbered(bob, alice, 2));

    bobHears.awaitExactly(new Connected(alice), numbered(alice, bob, 1));
    aliceHears.awaitExactly(new Connected(bob), numbered(bob, alice, 2));
    assertThat(aliceBus.isConnected(bob)).isTrue();
    assertThat(bobBus.isConnected(alice)).isTrue();
  }

  @Test
  void whatIsPublishedOnConnectingArrivesFirst() {
    bobBus.subscribe(
        bob,
        new Recorder() {
          @Override
          public void onConnected(Address peer) {
            bobBus.publish(numbered(bob, peer, 1));
          }
        });
    connect(aliceBus, bobBus, bob);

    aliceHears.awaitExactly(new Connected(bob), numbered(bob, alice, 1));
  }

  @Test
  void eachPublishersOrderIsKept() {
    int publishers = 4;
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);

    for (int i = 0; i < publishers; i++) {
      LongStream numbers = LongStream.range(i * MANY, (i + 1) * MANY);
      new Thread(() -> numbers.forEach(n -> aliceBus.publish(numbered(alice, bob, n)))).start();
    }

    eventually().until(() -> bobHears.heard().size() == 1 + publishers * MANY);
    Map<Long, List<Long>> byPublisher =
        bobHears.heard().stream()
            .skip(1)
            .map(event -> ((ChannelMessage.Accept) ((Envelope) event).message()).version())
            .collect(Collectors.groupingBy(number -> number / MANY));
    byPublisher.forEach(
        (i, numbers) ->
            assertThat(numbers)
                .isEqualTo(LongStream.range(i * MANY, (i + 1) * MANY).boxed().toList()));
  }

  @Test
  void theLargestUpdateArrives() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);
    Envelope largest = Samples.update(alice, bob, ChannelMessage.Update.MAX_OPERATIONS);

    aliceBus.publish(largest);

    bobHears.awaitExactly(new Connected(alice), largest);
  }

  @Test
  void anEnvelopeForAnUnconnectedPeerIsDropped() {
    bobBus.subscribe(bob, bobHears);
    assertThat(aliceBus.isConnected(bob)).isFalse();

    aliceBus.publish(numbered(alice, bob, 1));
    connect(aliceBus, bobBus, bob);
    aliceBus.publish(numbered(alice, bob, 2));

    bobHears.awaitExactly(new Connected(alice), numbered(alice, bob, 2));
  }

  @Test
  void aLateSubscriberHearsOfConnectedPeers() {
    connect(aliceBus, bobBus, bob);
    aliceBus.publish(numbered(alice, bob, 1));

    bobBus.subscribe(bob, bobHears);

    bobHears.awaitExactly(new Connected(alice), numbered(alice, bob, 1));
  }

  @Test
  void envelopesAheadOfTheirSubscriberAreHeldWithinABound() {
    int bytes = FrameCodec.encode(new Frame.Delivery(numbered(alice, bob, 1))).length;
    bobBus.close();
    bobBus = start(bobKey, Samples.limitsWith("heldBytes", 2 * bytes));
    connect(aliceBus, bobBus, bob);
    LongStream.rangeClosed(1, 5).forEach(n -> aliceBus.publish(numbered(alice, bob, n)));
    aliceBus.close();
    eventually().until(() -> !bobBus.isConnected(alice));

    bobBus.subscribe(bob, bobHears);

    bobHears.awaitExactly(
        new Connected(alice),
        numbered(alice, bob, 1),
        numbered(alice, bob, 2),
        new Disconnected(alice));
  }

  @Test
  void closingDeliversWhatWasPublishedAndThenDisconnects() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);

    aliceBus.publish(numbered(alice, bob, 1));
    aliceBus.close();

    bobHears.awaitExactly(new Connected(alice), numbered(alice, bob, 1), new Disconnected(alice));
    aliceHears.awaitExactly(new Connected(bob), new Disconnected(bob));
    assertThat(bobBus.isConnected(alice)).isFalse();
  }

  @Test
  void closingAgainChangesNothing() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);

    bobBus.close();
    bobBus.close();
    bobBus.publish(numbered(bob, alice, 1));

    aliceHears.awaitExactly(new Connected(bob), new Disconnected(bob));
    bobHears.awaitExactly(new Connected(alice), new Disconnected(alice));
  }

  @Test
  void aRestartedNodeConnectsAgain() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);
    aliceBus.close();
    bobHears.await(new Disconnected(alice));

    B restarted = start(aliceKey, WireLimits.DEFAULTS);
    connect(restarted, bobBus, bob);
    restarted.publish(numbered(alice, bob, 1));

    bobHears.awaitExactly(
        new Connected(alice),
        new Disconnected(alice),
        new Connected(alice),
        numbered(alice, bob, 1));
  }

  @Test
  void aMalformedMessageEndsTheConnectionUndelivered() {
    bobBus.subscribe(bob, bobHears);
    connect(aliceBus, bobBus, bob);

    aliceBus.publish(numbered(alice, bob, -1));

    bobHears.await(new Disconnected(alice));
    assertThat(bobHears.heard()).noneMatch(Envelope.class::isInstance);
  }

  @Test
  void aSubscribersBugDoesNotEndTheConnection() {
    Recorder faulty =
        new Recorder() {
          @Override
          public void onEnvelope(Envelope envelope) {
            super.onEnvelope(envelope);
            if (envelope.equals(numbered(alice, bob, 1))) {
              throw Reason.UNSPECIFIED.exception("a fault that the test injects");
            }
          }
        };
    bobBus.subscribe(bob, faulty);
    connect(aliceBus, bobBus, bob);

    aliceBus.publish(numbered(alice, bob, 1));
    aliceBus.publish(numbered(alice, bob, 2));

    faulty.awaitExactly(new Connected(alice), numbered(alice, bob, 1), numbered(alice, bob, 2));
  }

  @Test
  void aBusServesOneNodeAndOneSubscriber() {
    assertThatThrownBy(() -> aliceBus.publish(numbered(bob, alice, 1)))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> bobBus.subscribe(alice, bobHears))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> aliceBus.subscribe(alice, bobHears))
        .isInstanceOf(IllegalStateException.class);
  }
}
