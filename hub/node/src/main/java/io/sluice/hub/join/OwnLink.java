package io.sluice.hub.join;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.LinkedChain;
import io.sluice.hub.peer.OwnAdvert;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.web.WebListener;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A hub's join link, as its settings are now. */
public record OwnLink(
    Address hub, @Nullable Endpoint wire, WebListener web, Chains chains, Settings settings) {
  /** What a hub with no link tells its operator. */
  public static final String HOW_TO_GET_ONE =
      "the hub listens on every interface, so it does not know its public address."
          + " Set it with `sluice settings addresses=HOST:PORT`";

  /** Empty if the hub does not know where others reach it. */
  public Optional<String> text() {
    List<String> known =
        Stream.concat(
                OwnAdvert.addresses(settings, wire).stream(),
                Stream.ofNullable(web.url()).map(WebEndpoint::toString))
            .toList();
    if (known.isEmpty()) {
      return Optional.empty();
    }
    List<JoinLink.Chain> described =
        chains.all().stream()
            .map(Chain::config)
            .map(chain -> LinkedChain.describe(chain, shortestTimeoutOn(chain)))
            .toList();
    return Optional.of(JoinLinkText.format(new JoinLink(hub, known, described)));
  }

  private Duration shortestTimeoutOn(ChainConfig chain) {
    Scope scope = new Scope(chain.ledger().chainId(), null, null);
    return Duration.ofSeconds(settings.get(Setting.MIN_DISPUTE_TIMEOUT_SECONDS, scope));
  }
}
