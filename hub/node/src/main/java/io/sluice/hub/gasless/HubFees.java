package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.gasless.PeerFees;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Asks a channel's hub for its fees. */
public final class HubFees {
  /** Long enough to read a fee and agree, and short enough for the hub to take it still. */
  private static final Duration SHOWN_FOR = Duration.ofSeconds(30);

  private final Scheduler scheduler;
  private final Chains chains;
  private final GaslessQuestions questions;
  private final Map<GaslessMessage.FeeRequest, Shown> shown = new ConcurrentHashMap<>();

  private record Shown(Amount fee, long sinceNanos) {}

  public HubFees(Scheduler scheduler, Chains chains, GaslessQuestions questions) {
    this.scheduler = scheduler;
    this.chains = chains;
    this.questions = questions;
  }

  /** Whether the node knows that it cannot pay for the channel's transactions. */
  public boolean lacksGas(ChannelState channel) {
    ChainView view = chains.get(channel.params().ledger()).view();
    return view.fresh() && !view.hasGas();
  }

  /**
   * Fails with {@code NO_GAS} if the hub does not submit this.
   *
   * @param toShow asks afresh, and keeps the answer for the call that a user may then make
   */
  public CompletableFuture<Amount> ask(
      ChannelState channel, Address asset, GaslessMessage.Service service, boolean toShow) {
    GaslessMessage.FeeRequest request = new GaslessMessage.FeeRequest(channel.id(), asset, service);
    Shown known = toShow ? null : shown.get(request);
    if (known != null) {
      return completedFuture(known.fee());
    }
    return questions
        .ask(channel.counterparty(), request)
        .exceptionally(
            error -> {
              // Nothing was started, so the caller must not be left in doubt.
              throw RefusedException.in(error)
                  .filter(refusal -> refusal.reason() != Reason.TIMED_OUT)
                  .orElseGet(() -> Reason.PEER_OFFLINE.exception("the hub did not name its fee"));
            })
        .thenApply(
            fee -> {
              if (toShow) {
                Shown kept = new Shown(fee, scheduler.nanoTime());
                shown.put(request, kept);
                scheduler.after(SHOWN_FOR, () -> shown.remove(request, kept));
              }
              return fee;
            });
  }

  /** The hub's fee for moving an amount, if it is within the limit, or else the default one. */
  public CompletableFuture<Amount> agree(
      ChannelState channel,
      Address asset,
      GaslessMessage.Service service,
      Amount moved,
      @Nullable Amount limit) {
    return ask(channel, asset, service, false)
        .thenApply(
            fee -> {
              PeerFees.faultOf(fee, moved, limit, unitOf(channel, asset)).ifPresent(Failure::raise);
              return fee;
            });
  }

  /** Whether an error says that the hub, or the node itself, cannot pay for a transaction. */
  public static boolean isNotOffered(Throwable error) {
    return RefusedException.in(error)
        .filter(refusal -> refusal.reason() == Reason.NO_GAS)
        .isPresent();
  }

  Denomination unitOf(ChannelState channel, Address asset) {
    return chains.asset(new Asset(channel.params().ledger(), asset)).denomination();
  }
}
