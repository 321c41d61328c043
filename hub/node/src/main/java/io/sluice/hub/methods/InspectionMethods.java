package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.FailureInfo;
import io.sluice.api.channel.ChannelHoldings;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelInspection;
import io.sluice.api.channel.InspectChannel;
import io.sluice.api.channel.TransferInfo;
import io.sluice.api.payment.InspectPayment;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentInspection;
import io.sluice.api.payment.RevealStatus;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.view.ChannelViews;
import io.sluice.hub.view.PaymentViews;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** One channel or payment in full, with what the contract says of it now. */
public record InspectionMethods(
    Chains chains,
    Channels channels,
    ChannelDirectory directory,
    Payments payments,
    OpenTransfers openTransfers)
    implements Methods {

  public CompletableFuture<ChannelInspection> channel(InspectChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(state -> openTransfers.in(state).thenCompose(open -> inspect(state, open)));
  }

  public CompletableFuture<PaymentInspection> payment(InspectPayment request) {
    return payments.get(request.paymentId()).thenCompose(this::inspect);
  }

  private CompletableFuture<ChannelInspection> inspect(
      ChannelState state, List<TransferInfo> open) {
    Chain chain = chains.get(state.params().ledger());
    ChannelInfo channel = ChannelViews.of(state, chains);
    List<List<Amount>> paid =
        ChannelViews.pairs(
            state, chain, (party, asset) -> state.halfOf(party).half().total(asset).paid());
    ChannelHoldings own =
        holdings(
            state, state.onChain(), versions(state.aliceHalf().half(), state.bobHalf().half()));
    return chain
        .forCaller(() -> chain.readChannel(state.params()))
        .thenApply(events -> holdingsAfter(state, events))
        .handle(
            (read, error) ->
                new ChannelInspection(channel, open, paid, own, read, refusalIn(error)));
  }

  private CompletableFuture<PaymentInspection> inspect(PaymentRecord payment) {
    PaymentInfo info = PaymentViews.of(payment, chains);
    PaymentRecord.LockTerms lock = payment.lock();
    if (lock == null) {
      return completedFuture(new PaymentInspection(info, null, null, null));
    }
    Chain chain = chains.get(directory.get(payment.channel()).row().chainId());
    return chain
        .forCaller(() -> chain.readReveals(Set.of(lock.hash())))
        .thenApply(
            record ->
                new RevealStatus(
                    record.blockTime(),
                    record
                        .reveals()
                        .getOrDefault(lock.hash(), Optional.empty())
                        .map(Reveal::time)
                        .orElse(null)))
        .handle(
            (read, error) -> new PaymentInspection(info, lock.expiry(), read, refusalIn(error)));
  }

  /** A chain that is out of reach fails no call, since the node's own view matters most then. */
  private static @Nullable FailureInfo refusalIn(@Nullable Throwable error) {
    return error == null
        ? null
        : PaymentViews.of(
            RefusedException.in(error).orElseThrow(() -> new CompletionException(error)).failure());
  }

  private ChannelHoldings holdingsAfter(ChannelState state, List<ChainEvent> events) {
    OnChain view = OnChain.NOTHING;
    for (ChainEvent event : events) {
      view = view.after(event);
    }
    var dispute = view.dispute();
    return holdings(
        state, view, dispute == null ? null : versions(dispute.aliceHalf(), dispute.bobHalf()));
  }

  private ChannelHoldings holdings(
      ChannelState state, OnChain view, @Nullable List<Long> versions) {
    Chain chain = chains.get(state.params().ledger());
    var dispute = view.dispute();
    return new ChannelHoldings(
        view.concluded(),
        ChannelViews.pairs(state, chain, view::deposited),
        ChannelViews.pairs(state, chain, view::withdrawn),
        ChannelViews.payouts(state, view),
        dispute == null ? null : dispute.deadline(),
        versions);
  }

  private static List<Long> versions(Half alice, Half bob) {
    return List.of(alice.version(), bob.version());
  }
}
