package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.wire.bus.Envelope;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Runs one channel's effects. It never retries: the rules repeat whatever still matters. */
final class EffectRunner {

  private final ChannelServices services;
  private final Parent parent;
  private final ActorRef<ChannelRequest> self;
  private CompletableFuture<?> revealRead = CompletableFuture.completedFuture(null);

  EffectRunner(ChannelServices services, Parent parent, ActorRef<ChannelRequest> self) {
    this.services = services;
    this.parent = parent;
    this.self = self;
  }

  void run(ChannelState state, Effect effect) {
    if (effect instanceof Effect.SendToPeer send) {
      services.bus().publish(new Envelope(state.self(), state.counterparty(), send.message()));
    } else if (effect instanceof Effect.SendToChannel send) {
      parent
          .actors()
          .tell(send.channel(), new ChannelRequest.Tell(new Input.FromRelay(send.messages())));
    } else if (effect instanceof Effect.CheckInvoice check) {
      feedBack(
          services.history().claimInvoice(state, check.lock(), check.note().payeeData()),
          outcome -> new Input.InvoiceChecked(check.lock().id(), outcome));
    } else if (effect instanceof Effect.RecordReports record) {
      SortedMap<Long, Report> reports = record.reports();
      feedBack(
          services.history().record(state, reports),
          done -> new Input.ReportsRecorded(reports.firstKey(), reports.lastKey()));
    } else if (effect instanceof Effect.SubmitToChain submit) {
      Submission job = submit.submission();
      // The outcome comes back as a chain event, whoever sent the transaction.
      Faults.log(chainOf(state).submit(job.key(), job.call(), job.deadline()));
    } else if (effect instanceof Effect.FreezeNode freeze) {
      services.losses().reach(freeze.restores());
    } else if (effect instanceof Effect.Fund fund) {
      services.relay().funder().fund(state, fund.asset(), fund.missing());
    } else if (effect instanceof Effect.ReadReveals wanted) {
      if (revealRead.isDone()) {
        CompletableFuture<RevealRecord> read = chainOf(state).readReveals(wanted.hashes());
        revealRead = read;
        feedBack(read, Input.RevealsRead::new);
      }
    } else {
      throw MissingCase.of(Effect.class, effect);
    }
  }

  private Chain chainOf(ChannelState state) {
    return services.chains().get(state.params().ledger());
  }

  private <T> void feedBack(CompletableFuture<T> result, Function<T, Input> input) {
    Faults.log(result.thenAccept(value -> self.tell(new ChannelRequest.Tell(input.apply(value)))));
  }
}
