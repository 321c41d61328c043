package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.CloseChannel;
import io.sluice.api.channel.DisputeChannel;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.channel.ResumeChannel;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.gasless.ClosingFees;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.view.ChannelViews;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import java.util.concurrent.CompletableFuture;

/** Opens and ends channels. */
public record ChannelMethods(
    Chains chains,
    Channels channels,
    Peers peers,
    Openings openings,
    Payouts payouts,
    Resumption resumption,
    ClosingFees closing)
    implements Methods {

  public CompletableFuture<ChannelInfo> open(OpenChannel request) {
    String field = "counterpartyIdentifier";
    String named = Errors.parse(field, request.counterpartyIdentifier(), Pasted::word);
    PeerAddress dial = named.contains("@") ? Errors.parse(field, named, PeerAddress::parse) : null;
    Address peer = dial == null ? Errors.parse(field, named, Address::parse) : dial.node();
    ChainConfig chain = Parameters.chain(chains, request.chainId()).config();
    Address payout = request.payoutAddress();
    if (payout != null) {
      Parameters.payable("payoutAddress", payout, chain::canPay);
    }
    CompletableFuture<?> connected = dial == null ? completedFuture(peer) : peers.connect(dial);
    return connected
        .thenCompose(done -> openings.propose(peer, chain, request.timeout(), payout))
        .thenApply(this::show);
  }

  public CompletableFuture<ChannelInfo> close(CloseChannel request) {
    if (request.fee() != null && request.assetId() == null) {
      throw Errors.invalid("assetId", "required with a fee");
    }
    return payouts
        .beforeClose(request.channelAddress())
        .thenCompose(begun -> channels.state(request.channelAddress()))
        .thenCompose(channel -> closing.close(channel, request.assetId(), request.fee()))
        .thenApply(this::show);
  }

  /** The wait for the other party's Sync counts from the head, so that must not be an old one. */
  public CompletableFuture<ChannelInfo> dispute(DisputeChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(state -> chains.get(state.params().ledger()).lookNow())
        .thenCompose(looked -> channels.ask(request.channelAddress(), Input.Command.DISPUTE))
        .thenApply(this::show);
  }

  public CompletableFuture<ChannelInfo> resume(ResumeChannel request) {
    boolean keep = requireNonNullElse(request.keep(), false);
    boolean close = requireNonNullElse(request.close(), false);
    if (keep && close) {
      throw Errors.invalid("keep", "cannot go with close");
    }
    Resumption.Way way = close ? Resumption.Way.CLOSE : Resumption.Way.REPLACE;
    return resumption
        .resume(request.channelAddress(), keep ? Resumption.Way.KEEP : way, closing::closeFrozen)
        .thenApply(this::show);
  }

  private ChannelInfo show(ChannelState channel) {
    return ChannelViews.of(channel, chains);
  }
}
