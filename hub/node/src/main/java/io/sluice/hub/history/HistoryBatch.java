package io.sluice.hub.history;

import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.history.HistoryIndex;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceDecision;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentDecision;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentEvent;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRules;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * One write of the history: it asks the rules about all the requests, and stores what they decide.
 * It changes nothing else until {@link #remember}, so the write may run again.
 */
final class HistoryBatch {
  private final HistoryMemory memory;
  private final EventWriter events;
  private final PaymentRows payments;
  private final InvoiceRows invoices;
  private final List<Runnable> answers = new ArrayList<>();
  private final List<Runnable> orders = new ArrayList<>();
  private final List<HistoryIndex.Pruned> pruned = new ArrayList<>();
  private final List<PaymentEffect> effects = new ArrayList<>();

  HistoryBatch(Handle handle, HistoryMemory memory, Instant now, long losses) {
    this.memory = memory;
    this.events = EventWriter.batch(handle, now);

    this.invoices = new InvoiceRows(memory, events, effects);
    this.payments = new PaymentRows(memory, events, invoices, losses);
  }

  HistoryBatch write(List<HistoryRequest> requests, SealingKeyPair keys) {
    // First, so that a payment's outcome is told before the close that decided it.
    decidePayments(requests);
    List<HistoryRequest.PruneInvoices> prunings = new ArrayList<>();
    for (HistoryRequest request : requests) {
      if (request instanceof HistoryRequest.Issue issue) {
        answer(issue.answer(), invoices.issue(issue.invoice()));
      } else if (request instanceof HistoryRequest.Change change) {
        answer(change.answer(), decide(change));
      } else if (request instanceof HistoryRequest.Claims asked) {
        answer(
            asked.answer(),
            asked.claims().stream().map(claim -> decide(claim, asked.trust())).toList());
      } else if (request instanceof HistoryRequest.Reports made) {
        if (!made.reports().values().stream().allMatch(Report.Sent.class::isInstance)) {
          new Receipts(made.channel(), keys, events, payments, invoices)
              .writeUpTo(made.reports().lastKey());
        }
        answer(made.answer(), true);
      } else if (request instanceof HistoryRequest.Advance advance) {
        answer(advance.answer(), true);
      } else if (request instanceof HistoryRequest.PruneInvoices prune) {
        prunings.add(prune);
      } else if (!(request instanceof HistoryRequest.Start)) {
        throw MissingCase.of(HistoryRequest.class, request);
      }
    }
    payments.write();
    invoices.write();
    UnreturnedRebalances.book(events.handle(), payments, invoices, events.now());
    events.flush();
    prunings.forEach(this::prune);
    return this;
  }

  /** For the actor, once the write is stored. */
  void remember() {
    payments.remember(answers);
    invoices.remember();
    memory.last = new HistoryIndex.Positions(payments.lastPosition(), invoices.lastPosition());
    for (HistoryIndex.Pruned gone : pruned) {
      gone.invoices().forEach(memory::drop);
      gone.afterwards().run();
    }
  }

  List<PaymentEffect> effects() {
    return effects;
  }

  Instant decidedAt() {
    return events.now();
  }

  void answer() {
    answers.forEach(Runnable::run);
    orders.forEach(Runnable::run);
  }

  private void decidePayments(List<HistoryRequest> requests) {
    List<PaymentInput> inputs = new ArrayList<>();
    Map<Integer, HistoryRequest.Start> starts = new LinkedHashMap<>();
    Map<ChannelId, ChannelState> reporters = new HashMap<>();
    // Reports come first, so that no part is sent in the write that learns the secret.
    for (HistoryRequest request : requests) {
      if (request instanceof HistoryRequest.Reports made) {
        reporters.put(made.channel().id(), made.channel());
        for (Report report : made.reports().values()) {
          if (report instanceof Report.Sent sent) {
            inputs.add(new PaymentInput.Reported(sent));
          }
        }
      }
    }
    for (HistoryRequest request : requests) {
      if (request instanceof HistoryRequest.Advance advance) {
        inputs.addAll(advance.inputs());
      }
    }
    // Orders come last, so that a repeat is answered with the payment as this write leaves it.
    for (HistoryRequest request : requests) {
      if (request instanceof HistoryRequest.Start start) {
        starts.put(inputs.size(), start);
        inputs.add(start.input());
      }
    }
    PaymentDecision decision = PaymentRules.decide(payments, inputs);
    for (PaymentEvent event : decision.events()) {
      payments.add(event);
      if (event instanceof PaymentEvent.Ended ended
          && ended.payment().result().transaction() != null) {
        ChannelState channel = Objects.requireNonNull(reporters.get(ended.payment().channel()));
        new SettlementRows(events.handle(), channel, events.now()).add(ended.payment());
      }
    }
    effects.addAll(decision.effects());
    starts.forEach((index, start) -> orders.add(() -> answer(start, decision, index)));
  }

  private void answer(HistoryRequest.Start start, PaymentDecision decision, int index) {
    PaymentRecord payment = decision.payments().get(index);
    if (payment == null) {
      start
          .answer()
          .completeExceptionally(
              new RefusedException(Objects.requireNonNull(decision.refusals().get(index))));
    } else {
      start
          .answer()
          .complete(
              memory
                  .payment(payment.id())
                  .map(HistoryMemory.Open::followed)
                  .orElseGet(() -> new FollowedPayment(payment)));
    }
  }

  private Optional<Outcome> decide(InvoiceInput.Asking claim, Trust trust) {
    InvoiceDecision decision = invoices.decide(claim.lock().hash(), trust, claim);
    tellStart(decision.next(), List.of(claim.part()));
    return Optional.ofNullable(decision.answer());
  }

  private Optional<Failure> decide(HistoryRequest.Change change) {
    InvoiceDecision decision = invoices.decide(change.invoice(), change.trust(), change.command());
    tellStart(decision.next(), decision.released());
    return decision.answer() instanceof Outcome.Failed refused
        ? Optional.of(refused.failure())
        : Optional.empty();
  }

  /** A received payment starts when its locks are given the secret. */
  private void tellStart(@Nullable InvoiceState changed, List<WaitingParts.Part> locks) {
    if (changed != null && changed.stage() == InvoiceState.Stage.TAKEN && changed.into() == null) {
      events.add(ReceivedParts.startOf(changed, locks.get(0), events.now()));
    }
  }

  private void prune(HistoryRequest.PruneInvoices request) {
    HistoryIndex.Pruned gone = memory.index.pruneInvoices(events.handle(), request.expiredBefore());
    pruned.add(gone);
    answer(request.answer(), gone.more());
  }

  private <T> void answer(CompletableFuture<T> caller, T value) {
    answers.add(() -> caller.complete(value));
  }
}
