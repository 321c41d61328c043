package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.watchtower.GuardChannel;
import io.sluice.api.watchtower.GuardedChannel;
import io.sluice.api.watchtower.ListGuardedChannels;
import io.sluice.api.watchtower.ReleaseChannel;
import io.sluice.api.watchtower.ReleasedChannel;
import io.sluice.hub.call.Caller;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.json.Errors;
import io.sluice.hub.tower.GuardedChannels;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.view.PaymentViews;
import io.sluice.protocol.paste.Pasted;
import io.sluice.wire.bus.PeerAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The watchtowers that guard the node's channels. */
public record WatchtowerMethods(Channels channels, GuardedChannels guards, TowerChoice towers)
    implements Methods {
  public CompletableFuture<GuardedChannel> guard(GuardChannel request, Caller caller) {
    PeerAddress tower =
        Errors.parse(
            "watchtower", request.watchtower(), text -> PeerAddress.parse(Pasted.word(text)));
    return channels
        .state(request.channelAddress())
        .thenCompose(channel -> towers.guard(channel, tower, caller.grant().name()))
        .thenApply(WatchtowerMethods::show);
  }

  public CompletableFuture<ReleasedChannel> release(ReleaseChannel request, Caller caller) {
    return towers
        .release(request.channelAddress(), caller.grant().name())
        .thenApply(released -> new ReleasedChannel(request.channelAddress()));
  }

  public CompletableFuture<List<GuardedChannel>> list(ListGuardedChannels request) {
    CompletableFuture<?> checked =
        requireNonNullElse(request.check(), false) ? guards.check() : completedFuture(null);
    return checked.thenApply(done -> towers.all().stream().map(WatchtowerMethods::show).toList());
  }

  private static GuardedChannel show(GuardedChannels.Status status) {
    return new GuardedChannel(
        status.channel(),
        status.tower(),
        status.upToDate(),
        PaymentViews.failureOrNull(status.failure()));
  }
}
