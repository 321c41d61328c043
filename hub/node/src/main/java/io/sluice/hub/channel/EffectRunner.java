package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.rules.ChannelExpectations;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Runs one channel's effects. It never retries: the rules repeat whatever still matters. */
public final class EffectRunner {

  private final Targets targets;
  private final ChannelParent parent;
  private final ActorRef<ChannelRequest> self;
  private CompletableFuture<?> revealRead = CompletableFuture.completedFuture(null);

  /** Where effects go. All the channels of a node share it. */
  public record Targets(
      LocalNode local,
      Chains chains,
      History history,
      Funder funder,
      RefusalCounter refusals,
      DataLosses losses) {}

  EffectRunner(Targets targets, ChannelParent parent, ActorRef<ChannelRequest> self) {
    this.targets = targets;
    this.parent = parent;
    this.self = self;
  }

  /**
   * The invoices of one decision are checked together, before any of their locks' ends is reported.
   */
  void run(ChannelState state, List<Effect> effects) {
    List<History.InvoiceLock> locks = new ArrayList<>();
    List<Refusal> refusals = new ArrayList<>();
    for (Effect effect : effects) {
      if (effect instanceof Effect.CountRefusal count) {
        refusals.add(count.refusal());
      } else if (effect instanceof Effect.CheckInvoice check) {
        locks.add(
            new History.InvoiceLock(check.lock(), check.note().payeeData(), check.note().meta()));
      }
    }
    if (!locks.isEmpty()) {
      checkInvoices(state, locks);
    }
    if (!refusals.isEmpty()) {
      targets.refusals().count(refusals);
    }
    effects.forEach(effect -> run(state, effect));
  }

  /** On a tick, so that no payment pays for it. */
  void tellExpectations(ChannelState state) {
    Chain chain = chainOf(state);
    if (!chain.config().pollPace().isSteady()) {
      ChannelExpectations.of(state, chain.view(), chain.config().timing(), targets.local().now())
          .forEach(chain::expect);
    }
  }

  private void checkInvoices(ChannelState state, List<History.InvoiceLock> locks) {
    targets
        .local()
        .background()
        .watch(
            "checking invoices",
            targets
                .history()
                .claimInvoices(state, locks)
                .thenAccept(
                    outcomes -> {
                      for (int i = 0; i < locks.size(); i++) {
                        long lockId = locks.get(i).lock().id();
                        outcomes
                            .get(i)
                            .ifPresent(
                                outcome ->
                                    self.tell(
                                        new ChannelRequest.Tell(
                                            new Input.InvoiceChecked(lockId, outcome))));
                      }
                    }));
  }

  private void run(ChannelState state, Effect effect) {
    if (effect instanceof Effect.SendToPeer send) {
      targets.local().send(state.counterparty(), send.message());
      if (send.message() instanceof ChannelMessage.Reject reject && reject.retryable()) {
        // The payer may have seen a deposit or an expiry that we have not.
        chainOf(state).expect(Expectation.news(targets.local().now()));
      }
    } else if (effect instanceof Effect.SendToChannel send) {
      parent
          .actors()
          .tell(send.channel(), new ChannelRequest.Tell(new Input.FromRelay(send.messages())));
    } else if (effect instanceof Effect.RecordReports record) {
      SortedMap<Long, Report> reports = record.reports();
      feedBack(
          "writing the history",
          targets.history().record(state, reports),
          done -> new Input.ReportsRecorded(reports.firstKey(), reports.lastKey()));
    } else if (effect instanceof Effect.SubmitToChain submit) {
      Submission job = submit.submission();
      // The outcome comes back as a chain event, whoever sent the transaction.
      targets
          .local()
          .background()
          .watch(
              "sending a channel's transaction",
              chainOf(state).submit(job.key(), job.call(), job.deadline()));
    } else if (effect instanceof Effect.FreezeNode freeze) {
      targets.losses().reach(freeze.restores());
    } else if (effect instanceof Effect.Fund fund) {
      targets.funder().fund(state, fund.forward(), fund.missing());
    } else if (effect instanceof Effect.ReadReveals wanted) {
      readReveals(state, wanted);
    } else if (!(effect instanceof Effect.CheckInvoice || effect instanceof Effect.CountRefusal)) {
      throw MissingCase.of(Effect.class, effect);
    }
  }

  /** One read at a time: the rules ask again on their next tick. */
  private void readReveals(ChannelState state, Effect.ReadReveals wanted) {
    if (revealRead.isDone()) {
      CompletableFuture<RevealRecord> read = chainOf(state).readReveals(wanted.hashes());
      revealRead = read;
      feedBack("reading revealed secrets", read, Input.RevealsRead::new);
    }
  }

  private Chain chainOf(ChannelState state) {
    return targets.chains().get(state.params().ledger());
  }

  private <T> void feedBack(String name, CompletableFuture<T> result, Function<T, Input> input) {
    targets
        .local()
        .background()
        .watch(
            name,
            result.thenAccept(value -> self.tell(new ChannelRequest.Tell(input.apply(value)))));
  }
}
