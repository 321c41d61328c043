package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.Version;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.tower.Watchtower;
import io.sluice.hub.web.WalletUrl;
import io.sluice.hub.web.WebListener;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.tcp.Endpoint;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The node as a whole.
 *
 * @param wire null for a node with no open port
 */
public record NodeMethods(
    Address self,
    NodeInfo.Role role,
    @Nullable Endpoint wire,
    WebListener web,
    Supplier<Optional<String>> joinLink,
    WalletUrl walletUrl,
    Clock clock,
    ChannelDirectory directory,
    Peers peers,
    Watchtower tower,
    Supplier<List<String>> alarms,
    ChainReports chains)
    implements Methods {

  public CompletableFuture<NodeInfo> info(GetNodeInfo request) {
    return completedFuture(
        new NodeInfo(
            self,
            role,
            Version.TEXT,
            clock.instant(),
            wire == null ? null : wire.toString(),
            Objects.toString(web.url(), null),
            role == NodeInfo.Role.HUB ? joinLink.get().orElse(null) : null,
            walletUrl.find().orElse(null),
            PrivateKey.signsNatively(),
            directory.index().unclosedCount(),
            peers.all().stream().filter(PeerStatus::connected).count(),
            tower.count(),
            alarms.get(),
            chains.all(role)));
  }
}
