package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.node.ConnectPeer;
import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerConnection;
import io.sluice.api.node.PeerInfo;
import io.sluice.api.payment.HubAdvert;
import io.sluice.api.payment.ListAdverts;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.json.Errors;
import io.sluice.hub.liquidity.Positions;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.view.PaymentViews;
import io.sluice.hub.view.RouteViews;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The other nodes that this one knows. */
public record PeerMethods(
    Peers peers, ChannelDirectory directory, Gossip gossip, Positions positions)
    implements Methods {
  public CompletableFuture<PeerConnection> connect(ConnectPeer request) {
    PeerAddress peer =
        Errors.parse("peer", request.peer(), text -> PeerAddress.parse(Pasted.word(text)));
    return peers.connect(peer).thenApply(done -> new PeerConnection(peer.node(), true));
  }

  /**
   * Those that are connected or dialled, and then the other counterparties of unclosed channels.
   */
  public CompletableFuture<List<PeerInfo>> list(ListPeers request) {
    Map<Address, PeerStatus> all = new LinkedHashMap<>();
    peers.all().forEach(peer -> all.put(peer.node(), peer));
    long limit = requireNonNullElse(request.limit(), Long.MAX_VALUE);
    directory
        .index()
        .counterparties(limit)
        .forEach(peer -> all.putIfAbsent(peer, new PeerStatus(peer, false, null, null)));
    return completedFuture(all.values().stream().limit(limit).map(this::show).toList());
  }

  public CompletableFuture<List<HubAdvert>> adverts(ListAdverts request) {
    return gossip
        .adverts()
        .thenApply(
            adverts ->
                adverts.stream()
                    .sorted(Comparator.comparing(Advert::hub))
                    .map(RouteViews::of)
                    .toList());
  }

  private PeerInfo show(PeerStatus peer) {
    PeerAddress dialled = peer.address();
    return new PeerInfo(
        peer.node(),
        dialled == null ? null : dialled.endpoint(),
        peer.connected(),
        peer.connected() ? null : PaymentViews.failureOrNull(peer.lastFailure()),
        directory.with(peer.node()).stream()
            .flatMap(entry -> positions.activeAt(entry.row().id()).stream())
            .max(Comparator.naturalOrder())
            .orElse(null));
  }
}
