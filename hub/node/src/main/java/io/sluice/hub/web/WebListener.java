package io.sluice.hub.web;

import io.sluice.hub.config.WebConfig;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.tcp.Endpoint;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** One machine's listener for peers in browsers. It ends with the transport. */
public final class WebListener {
  private final WebConfig config;
  private final Transport transport;
  private volatile @Nullable Endpoint bound;

  public WebListener(WebConfig config, Transport transport) {
    this.config = config;
    this.transport = transport;
  }

  /** Gives where it listens, or null if this machine has no such listener. */
  public @Nullable Endpoint start(WebSite site) {
    Endpoint wanted = config.listen();
    if (wanted != null) {
      InetSocketAddress address = new InetSocketAddress(wanted.host(), wanted.port());
      int port = transport.listenWeb(address, config.trustedProxies(), site).getPort();
      bound = new Endpoint(wanted.host(), port);
    }
    return bound;
  }

  /** Where peers reach it; null if it is off, or does not know. */
  public @Nullable WebEndpoint url() {
    return config.urlAt(bound);
  }
}
