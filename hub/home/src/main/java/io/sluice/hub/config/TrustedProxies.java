package io.sluice.hub.config;

import io.sluice.wire.limit.Subnet;
import java.util.List;

/**
 * The proxies in front of a node, which are trusted to name a client's address.
 *
 * @param wire those that begin each connection with a header of the PROXY protocol
 * @param api those that add to X-Forwarded-For
 * @param apiBehindTls whether the operator has said that callers reach the API only through TLS
 */
public record TrustedProxies(List<Subnet> wire, List<Subnet> api, boolean apiBehindTls) {
  public static final TrustedProxies NONE = new TrustedProxies(List.of(), List.of(), false);
}
