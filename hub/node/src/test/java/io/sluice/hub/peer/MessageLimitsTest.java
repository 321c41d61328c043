package io.sluice.hub.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MessageLimitsTest {
  private static final Address PEER = new Address(0, 0, 1);

  /** It never moves, so that no allowance refills. */
  private final MessageLimits limits = new MessageLimits(() -> 0);

  @Test
  void eachNeighbourHasItsOwnAllowanceAndLargeMessagesCountMore() {
    assertThat(admitted(PEER, true, from(PEER, 0))).isEqualTo(MessageLimits.OWN);
    assertThat(admitted(PEER, true, from(Address.ZERO, 0))).isEqualTo(MessageLimits.PASSED_ON);
    assertThat(admitted(Address.ZERO, true, from(Address.ZERO, 4_096)))
        .isEqualTo(MessageLimits.OWN / 5);
    assertThat(IntStream.range(0, 9_000).filter(i -> limits.pass(PEER, from(PEER, 0))))
        .hasSize(MessageLimits.DELIVERED);
  }

  @Test
  void neighboursWithNoFundsShareOne() {
    assertThat(
            IntStream.range(0, 20)
                .mapToLong(i -> admitted(new Address(0, 0, i), false, from(PEER, 0)))
                .sum())
        .isEqualTo(MessageLimits.ALL_UNFUNDED);
  }

  @Test
  void aMailboxKeepsTheNewestAndGivesEachOnce() {
    ReceivedMessages mailbox = new ReceivedMessages(Scheduler.system());
    CompletableFuture<ReceivedMessages.Page> first =
        mailbox.read("app", 0, 10, Duration.ofMinutes(5));
    IntStream.rangeClosed(0, ReceivedMessages.CAPACITY + 1).forEach(i -> mailbox.add(received(i)));

    assertThat(first.join().messages()).containsExactly(received(0));
    assertThat(mailbox.read("app", first.join().cursor(), 2, Duration.ZERO).join().messages())
        .containsExactly(received(2), received(3));
    assertThat(mailbox.read("other", 0, 2, Duration.ZERO).join().messages()).isEmpty();
  }

  private static ReceivedMessage received(int bytes) {
    return ReceivedMessage.unsealed(from(PEER, bytes));
  }

  private long admitted(Address sender, boolean funded, Relayed message) {
    return IntStream.range(0, 9_000)
        .filter(i -> limits.admit(sender, funded, false, message))
        .count();
  }

  private static Relayed from(Address origin, int bytes) {
    Contact contact = new Contact(origin, origin);
    return new Relayed(
        contact,
        contact,
        Instant.EPOCH,
        "app",
        Bytes.of(new byte[bytes]),
        new Signature(Bytes32.ZERO, Bytes32.ZERO),
        1);
  }
}
