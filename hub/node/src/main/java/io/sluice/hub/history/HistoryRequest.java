package io.sluice.hub.history;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** What the history's actor takes. Each answer comes once what the request changed is stored. */
sealed interface HistoryRequest {
  CompletableFuture<?> answer();

  /**
   * How many payments, locks or reports it is about. The bounds on waiting and on a batch count
   * these.
   */
  default int size() {
    return 1;
  }

  record Start(PaymentInput.Start input, CompletableFuture<FollowedPayment> answer)
      implements HistoryRequest {}

  /** Any other input of the payment rules. */
  record Advance(List<PaymentInput> inputs, CompletableFuture<Boolean> answer)
      implements HistoryRequest {}

  /** The answer is the invoice, or the earlier one with its reference. */
  record Issue(InvoiceState invoice, CompletableFuture<InvoiceState> answer)
      implements HistoryRequest {}

  /** The answer is why the command was refused, if it was. */
  record Change(
      LockHash invoice,
      InvoiceInput.Command command,
      Trust trust,
      CompletableFuture<Optional<Failure>> answer)
      implements HistoryRequest {}

  /** The answer has an outcome for each claim, but none for a part that must wait. */
  record Claims(
      ChannelState channel,
      List<InvoiceInput.Asking> claims,
      Trust trust,
      CompletableFuture<List<Optional<Outcome>>> answer)
      implements HistoryRequest {
    @Override
    public int size() {
      return claims.size();
    }
  }

  record Reports(
      ChannelState channel, SortedMap<Long, Report> reports, CompletableFuture<Boolean> answer)
      implements HistoryRequest {
    @Override
    public int size() {
      return reports.size();
    }
  }

  /** The answer is whether more are due. */
  record PruneInvoices(Instant expiredBefore, CompletableFuture<Boolean> answer)
      implements HistoryRequest {}
}
