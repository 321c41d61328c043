package io.sluice.hub.web;

import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.wire.bus.WebEndpoint;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The wallet page to which this node's "Pay" buttons lead.
 *
 * @param own the listener of a hub; null on a peer
 * @param joined the endpoints of the link by which this node has joined its hub
 */
public record WalletUrl(Settings settings, @Nullable WebListener own, List<String> joined) {
  public Optional<String> find() {
    String set = settings.get(Setting.WALLET_URL, Scope.NODE);
    if (!set.isEmpty()) {
      return Optional.of(set);
    }
    return Stream.concat(
            Stream.ofNullable(own == null ? null : own.url()),
            joined.stream().flatMap(WalletUrl::parsed))
        .filter(endpoint -> endpoint.path().endsWith("/"))
        .map(root -> root.toString().replaceFirst("^ws", "http"))
        .findFirst();
  }

  /** A link has other kinds of endpoint too. */
  private static Stream<WebEndpoint> parsed(String endpoint) {
    try {
      return Stream.of(WebEndpoint.parse(endpoint));
    } catch (IllegalArgumentException e) {
      return Stream.empty();
    }
  }
}
