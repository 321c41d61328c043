package io.sluice.hub.config;

/** A host and a port. To listen on, port 0 means any free one. */
public record Endpoint(String host, int port) {
  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
