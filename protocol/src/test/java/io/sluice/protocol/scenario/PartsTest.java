package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What Bob's channels do with parts. Two channels lead to him. */
class PartsTest extends ThreeNodes {
  private final Node other = world.hub("other");
  private final ChannelHost secondEnd = open(bob, other);

  PartsTest() {
    settle();
  }

  @Test
  void aHubCannotCutAPaymentIntoDust() {
    Secret secret = invoice(500);
    List<Payment> parts =
        List.of(part(hub, secret, 499, tag(500, 20)), part(hub, secret, 1, tag(500, 20)));
    settle();

    assertThat(parts)
        .extracting(Payment::failure)
        .containsExactly(Reason.INVOICE_NOT_COVERED, Reason.LIMIT_EXCEEDED);
    assertEndsInPeace();
  }

  @Test
  void partsThatWouldWaitTooLongAreRefusedAtOnce() {
    Payment part = part(hub, invoice(500), 250, tag(500, 3600));
    pass(2);

    assertThat(part.failure()).isEqualTo(Reason.EXPIRY_TOO_FAR);
  }

  @Test
  void aWaitingPartKeepsNobodyFromPayingTheWhole() {
    Secret secret = invoice(500);
    Payment stranger = part(other, secret, 30, tag(500, 20));
    pass(2);
    Payment whole = payInvoice(secret, 500);
    pass(8);

    assertThat(whole.isPaid()).isTrue();
    assertThat(stranger.failure()).isEqualTo(Reason.INVOICE_ALREADY_PAID);
  }

  @Test
  void aWaitingPartOutlastsThePayeesRestart() {
    Secret secret = invoice(500);
    PartTag tag = tag(500, 20);
    Payment first = part(hub, secret, 300, tag);
    pass(2);
    restart(bob);
    pass(4);
    Payment second = part(other, secret, 200, tag);
    settle();

    assertThat(List.of(first, second)).allMatch(Payment::isPaid);
    assertEndsInPeace();
  }

  @Test
  void aPartInADisputedChannelCompletesNothing() {
    Secret secret = invoice(500);
    PartTag tag = tag(500, 20);
    part(other, secret, 200, tag);
    pass(1);
    secondEnd.tell(Input.Command.DISPUTE);
    pass(5);
    Payment second = part(hub, secret, 300, tag);
    until(() -> !second.isPending());

    assertThat(second.failure()).isEqualTo(Reason.INVOICE_NOT_COVERED);
    assertNobodyIsShort();
  }

  @Test
  void aFrozenChannelStillTakesTheSecretOfItsPartAndCountsOnNothing() {
    Secret secret = invoice(500);
    part(other, secret, 200, tag(500, 20));
    pass(1);
    world.network.cut(bob, other, 60_000);
    bob.restore(bob.backup());
    bob.start();
    pass(3);
    secondEnd.tell(new Input.InvoiceChecked(1, new Outcome.Revealed(secret)));
    pass(1);

    assertThat(statusOf(secondEnd)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(handlingAt(secondEnd)).isEqualTo(new Handling.Asked(secret));
  }

  private Payment part(Node from, Secret secret, long amount, PartTag tag) {
    return world.users.send(
        toBob(secret, amount, LockNote.Purpose.INVOICE)
            .part(List.of(from, bob), Amount.of(amount), tag));
  }

  private PartTag tag(long total, long waitSeconds) {
    return new PartTag(Bytes32.ZERO, Amount.of(total), world.steps.now().plusSeconds(waitSeconds));
  }
}
