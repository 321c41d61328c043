package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceDecision;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceRules;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentDecision;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentEvent;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRules;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.TransferId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;

/**
 * One life of a node's history, driven as its actor drives it: the payment and invoice rules decide
 * on all that arrived during a write, that is stored as one, and only then do the effects run.
 */
final class History {
  private final World world;
  private final Node node;
  private final PaymentRunner runner;
  private final WaitingParts waitingParts = new WaitingParts();
  private Batch waiting = new Batch();
  private boolean writing;

  private static final class Batch {
    final List<PaymentInput> inputs = new ArrayList<>();
    final List<PaymentInput.Start> orders = new ArrayList<>();
    final List<Payment> callers = new ArrayList<>();
    final List<Runnable> changes = new ArrayList<>();
    final List<Runnable> answers = new ArrayList<>();
    final List<PaymentEffect> effects = new ArrayList<>();

    boolean isEmpty() {
      return inputs.isEmpty() && orders.isEmpty() && changes.isEmpty();
    }
  }

  History(World world, Node node) {
    this.world = world;
    this.node = node;
    this.runner = new PaymentRunner(world, node, this::advance);
  }

  /** Takes up the payments that were open when the node stopped. */
  void wake() {
    tables().open.keySet().forEach(id -> advance(new PaymentInput.Woke(id)));
  }

  boolean isIdle() {
    return !writing && runner.isIdle();
  }

  void onActorFailed(ChannelHost host) {
    runner.inquireAfterFailure(host);
  }

  void order(PaymentInput.Start order, Payment caller) {
    waiting.orders.add(order);
    waiting.callers.add(caller);
    schedule();
  }

  void claim(ChannelHost host, Effect.CheckInvoice check, Consumer<Input> answer) {
    ChainView view = node.watcher().view();
    if (!view.fresh()) {
      return;
    }
    Lock lock = check.lock();
    InvoiceInput claim =
        InvoiceInput.of(host.state(), lock, check.note().meta(), view, Settings.TIMING, null);
    Batch batch = waiting;
    batch.changes.add(
        () -> {
          InvoiceDecision decision = decide(batch, lock.hash(), claim);
          Outcome outcome = decision.answer();
          if (outcome != null) {
            batch.answers.add(() -> answer.accept(new Input.InvoiceChecked(lock.id(), outcome)));
          }
        });
    schedule();
  }

  void change(LockHash hash, InvoiceInput.Command command) {
    Batch batch = waiting;
    batch.changes.add(() -> decide(batch, hash, command));
    schedule();
  }

  void record(ChannelHost host, SortedMap<Long, Report> reports, Consumer<Input> answer) {
    Batch batch = waiting;
    for (Report report : reports.values()) {
      if (report instanceof Report.Sent sent) {
        waiting.inputs.add(new PaymentInput.Reported(sent));
      } else {
        waiting.changes.add(() -> record(batch, host, report));
      }
    }
    waiting.answers.add(
        () -> answer.accept(new Input.ReportsRecorded(reports.firstKey(), reports.lastKey())));
    schedule();
  }

  private void advance(PaymentInput input) {
    waiting.inputs.add(input);
    schedule();
  }

  private void schedule() {
    if (!writing && !waiting.isEmpty()) {
      writing = true;
      node.after(0, this::write);
    }
  }

  private void write() {
    Batch batch = waiting;
    waiting = new Batch();
    node.write(
        () -> {
          decidePayments(batch);
          batch.changes.forEach(Runnable::run);
        },
        () -> {
          batch.effects.forEach(runner::run);
          batch.answers.forEach(Runnable::run);
          writing = false;
          schedule();
        });
  }

  private void decidePayments(Batch batch) {
    List<PaymentInput> inputs = new ArrayList<>(batch.inputs);
    inputs.sort(Comparator.comparing(PaymentInput.Planned.class::isInstance));
    inputs.addAll(batch.orders);
    if (inputs.size() > 1) {
      world.pathCounts.count(RarePath.SEVERAL_PAYMENT_INPUTS_IN_A_WRITE);
    }
    inputs.forEach(this::audit);
    PaymentDecision decision = PaymentRules.decide(tables().book(node.disk().restores), inputs);
    decision.events().forEach(this::store);
    batch.effects.addAll(decision.effects());
    for (PaymentEffect effect : batch.effects) {
      // A stored try counts as alive, even if the process dies before its channel has it.
      if (effect instanceof PaymentEffect.Give give) {
        world.auditor.ordered(world.planner.orderOf(give.command()));
      }
    }
    for (Address asset : tables().limits.keySet()) {
      world.auditor.budgetShows(node.address(), asset, tables().spent(asset));
    }
    for (int i = 0; i < batch.callers.size(); i++) {
      Failure refusal = decision.refusals().get(batch.inputs.size() + i);
      if (refusal != null) {
        world.pathCounts.count(refusal.reason());
        batch.callers.get(i).end(refusal.reason());
      }
    }
  }

  /** The auditor hears a channel's word on a try as it is, whatever the rules make of it. */
  private void audit(PaymentInput input) {
    world.trace(node, () -> "history takes " + input);
    if (input instanceof PaymentInput.Reported reported) {
      if (reported.report() instanceof Report.Succeeded paid) {
        world.auditor.told(paid.payment(), null, paid.secret());
      } else if (reported.report() instanceof Report.Failed failed) {
        world.auditor.told(failed.payment(), failed.failure().reason(), null);
      }
    } else if (input instanceof PaymentInput.Refused refused) {
      world.auditor.told(refused.attempt(), refused.failure().reason(), null);
    } else if (input instanceof PaymentInput.Start start) {
      PaymentId id = start.plan().payment().id();
      if (tables().has(id)) {
        world.pathCounts.count(
            tables().open.containsKey(id)
                ? RarePath.OPEN_PAYMENT_ORDERED_AGAIN
                : RarePath.ENDED_PAYMENT_ORDERED_AGAIN);
      }
    }
  }

  private void store(PaymentEvent event) {
    world.trace(node, () -> "  history stores " + event);
    world.pathCounts.count(event.getClass());
    if (event instanceof PaymentEvent.Started started) {
      PaymentRecord payment = started.payment().payment();
      world.auditor.started(
          node.address(),
          payment.id(),
          payment.asset(),
          payment.amount(),
          world.users.find(payment.id()).spender != null);
    } else if (event instanceof PaymentEvent.Advanced advanced) {
      countStep(tables().open.get(advanced.payment().id()), advanced.payment());
    } else if (event instanceof PaymentEvent.Ended ended) {
      end(ended.payment());
    } else if (event instanceof PaymentEvent.Forgotten forgotten) {
      end(forgotten.payment());
    }
    tables().store(event);
  }

  private void countStep(OpenPayment before, OpenPayment after) {
    if (before.stage() instanceof OpenPayment.InParts parts
        && !before.attempts().containsAll(after.attempts())) {
      world.pathCounts.count(
          parts.lost().isEmpty() ? RarePath.PART_REPLACED : RarePath.LOST_PART_REPEATED);
    }
    if (before.stage() instanceof OpenPayment.Planning planning && !after.attempts().isEmpty()) {
      Failure last = planning.failure();
      world.pathCounts.count(
          last == null
              ? RarePath.ROUTE_FOUND_AFTER_THE_START
              : last.reason() == Reason.INTERRUPTED
                  ? RarePath.RETRY_AFTER_AN_INTERRUPTION
                  : RarePath.RETRY_AFTER_A_HUBS_FAILURE);
    }
  }

  private void end(PaymentRecord payment) {
    Failure failure = payment.result().failure();
    Reason reason = failure == null ? null : failure.reason();
    world.trace(
        node, () -> "records " + payment.id() + " as " + (reason == null ? "paid" : reason));
    world.auditor.ended(node.address(), payment.id(), reason);
    world.users.find(payment.id()).end(reason);
    OpenPayment open = tables().open.get(payment.id());
    if (reason != null) {
      world.pathCounts.count(reason);
      return;
    }
    if (!payment.parts().isEmpty()) {
      world.pathCounts.count(RarePath.PAID_IN_PARTS);
    } else if (open.tries() > 1) {
      world.pathCounts.count(RarePath.PAID_BY_A_RETRY);
    }
    if (open.stage() instanceof OpenPayment.Trying trying && trying.path().size() > 2) {
      world.pathCounts.count(RarePath.PAID_THROUGH_TWO_HUBS);
    }
  }

  private void record(Batch batch, ChannelHost host, Report report) {
    if (report instanceof Report.PaymentReceived direct) {
      world.auditor.received(
          node.address(),
          List.of(host.id(), node.address(), direct.version(), direct.operation()),
          direct.asset(),
          direct.amount());
    } else if (report instanceof Report.LockEnded ended) {
      Lock lock = ended.lock();
      boolean paid = ended.failure() == null;
      if (paid) {
        world.auditor.earned(node.address(), host.id(), lock.id(), lock.hash());
      }
      if (ended.note().purpose() == LockNote.Purpose.INVOICE) {
        TransferId id = TransferId.of(host.id(), host.counterparty().address(), lock.id());
        decide(batch, lock.hash(), InvoiceInput.LockEnded.of(id, ended));
      }
    }
  }

  private InvoiceDecision decide(Batch batch, LockHash hash, InvoiceInput input) {
    InvoiceState before = node.disk().invoices.get(hash);
    InvoiceDecision decision =
        InvoiceRules.decide(
            before,
            waitingParts,
            (asset, locks) -> node.trust(asset.token()).reserve(asset, locks),
            input);
    for (WaitingParts.Part part : decision.released()) {
      batch.effects.add(
          new PaymentEffect.Release(
              part.channel(), new Input.InvoiceChecked(part.lock().id(), decision.outcome())));
    }
    InvoiceState next = decision.next();
    if (next != null) {
      world.trace(node, () -> "  history stores the invoice " + hash + " as " + next.stage());
      world.pathCounts.count(next.stage());
      node.disk().invoices.put(hash, next);
      if (next.stage() == InvoiceState.Stage.CANCELLED) {
        world.auditor.cancelled(node.address(), hash);
      } else if (next.stage() == InvoiceState.Stage.TAKEN && before.held() != null) {
        world.pathCounts.count(
            next.isInParts() ? RarePath.HELD_PARTS_SETTLED : RarePath.HELD_LOCK_SETTLED);
      }
      Amount amount = next.invoice().terms().amount();
      if (next.isInParts() && before.isUndecided()) {
        world.auditor.tookParts(
            node.address(),
            hash,
            amount,
            Settings.TIMING.margin().minus(Settings.TIMING.staleness()));
      } else if (next.isInParts() && next.stage() == InvoiceState.Stage.PAID) {
        world.auditor.showsPaid(node.address(), hash, amount);
      }
    }
    return decision;
  }

  private PaymentTables tables() {
    return node.disk().payments;
  }
}
