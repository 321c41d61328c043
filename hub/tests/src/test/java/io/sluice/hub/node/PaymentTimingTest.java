package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.message.QuoteMessage;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What payments and invoices do as time passes. The steps share one network. */
@InProcess
class PaymentTimingTest extends HubAndPeersFixture {
  @Test
  void aSilentHubHoldsUpNoCallerAndOnlyUnpaidInvoicesAreDeleted() {
    aPaymentIsPendingWhileTheHubGivesNoQuote();
    aPaymentIsPendingWhileTheHubDoesNotTakeItsLock();
    anUnhurriedPaymentDoesNotWaitForANewQuote();
    unpaidInvoicesAreDeletedOnceTheyHaveBeenKeptLongEnough();
  }

  private void aPaymentIsPendingWhileTheHubGivesNoQuote() {
    String token = alice.token("shop", "pay", 5_000);
    String invoice = bob.invoice(1_000);
    hub.sent.hold(PeerMessage.class);

    JsonNode pending =
        alice.callAs(token, "pay_send", "invoice", invoice, "paymentId", "first", "waitSeconds", 1);

    assertThat(pending.get("status").asText()).isEqualTo("pending");
    assertThat(alice.transfers(aliceChannel)).isEmpty();
    assertRefused(
        Reason.INVOICE_ALREADY_PAID,
        "first",
        () -> alice.call("pay_send", "invoice", invoice, "waitSeconds", 0));
    hub.sent.release();
    JsonNode paid =
        NodeCalls.succeeded(alice.call("pay_send", "invoice", invoice, "paymentId", "first"));
    assertThat(paid.get("fee").asLong()).isOne();
    assertThat(alice.spentByToken()).isEqualTo(1_001);
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
  }

  private void aPaymentIsPendingWhileTheHubDoesNotTakeItsLock() {
    String invoice = bob.invoice(2_000);
    alice.call("pay_quote", "invoice", invoice);
    hub.sent.hold(PeerMessage.class);

    JsonNode pending =
        alice.call("pay_send", "invoice", invoice, "paymentId", "second", "waitSeconds", 1);

    assertThat(pending.get("status").asText()).isEqualTo("pending");
    assertThat(pending.get("fee").asLong()).isEqualTo(2);
    hub.sent.awaitHeld(ChannelMessage.Accept.class);
    hub.sent.release();
    NodeCalls.succeeded(alice.call("pay_send", "invoice", invoice, "paymentId", "second"));
    alice.awaitBalances(aliceChannel, 96_997, 3_003);
  }

  /** It has the next payment's quote fetched meanwhile. */
  private void anUnhurriedPaymentDoesNotWaitForANewQuote() {
    network.advance(Duration.ofMinutes(2));
    alice.pay(bob, 1_000);
    network.advance(Duration.ofSeconds(5));
    hub.sent.hold(QuoteMessage.class);

    alice.pay(bob, 1_000);

    hub.sent.awaitHeld(QuoteMessage.class);
    hub.sent.release();
  }

  private void unpaidInvoicesAreDeletedOnceTheyHaveBeenKeptLongEnough() {
    bob.call("settings_set", "values", Map.of("invoiceKeepSeconds", 3_600));
    JsonNode paid = invoiceFor(Duration.ofMinutes(10));
    JsonNode unpaid = invoiceFor(Duration.ofMinutes(10));
    JsonNode later = invoiceFor(Duration.ofMinutes(40));
    NodeCalls.succeeded(alice.call("pay_send", "invoice", paid.get("invoice")));
    bob.awaitBalances(bobChannel, 5_005, 44_995);

    network.advance(Duration.ofMinutes(80));

    awaitDeleted(unpaid);
    assertThat(statusOf(later)).isEqualTo("expired");
    bob.restart();
    network.advance(Duration.ofMinutes(30));
    awaitDeleted(later);
    assertThat(statusOf(paid)).isEqualTo("paid");
  }

  private JsonNode invoiceFor(Duration life) {
    return bob.call(
        "invoice_create",
        "assetId",
        network.token,
        "amount",
        "5",
        "expirySeconds",
        life.toSeconds());
  }

  private String statusOf(JsonNode invoice) {
    return bob.call("invoice_get", "lockHash", invoice.get("lockHash")).get("status").asText();
  }

  private void awaitDeleted(JsonNode invoice) {
    Network.eventually()
        .untilAsserted(
            () -> assertRefused(Reason.UNKNOWN_INVOICE, "no invoice", () -> statusOf(invoice)));
  }
}
