package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.ListMapping;
import io.sluice.hub.json.TextMapping;
import java.net.URI;
import java.util.List;

/** The URLs of some providers. They hold keys, so only their stored form is whole. */
public record RpcUrls(List<URI> urls) {
  private static final ListMapping<URI> STORED =
      new ListMapping<>(TextMapping.of(ChainConfig::parseRpcUrl, TextMapping.Format.TEXT), 8);

  static RpcUrls read(JsonNode json) {
    return new RpcUrls(STORED.read(json));
  }

  JsonNode stored() {
    return STORED.write(urls);
  }

  JsonNode shown() {
    return Json.texts(urls.stream().map(RpcUrls::masked).toList());
  }

  @Override
  public String toString() {
    return shown().toString();
  }

  /** Some providers put the key in the host's name, so only its last two labels show. */
  static String masked(URI url) {
    String host = url.getHost().replaceFirst("^.+(\\.[^.]+\\.[A-Za-z][^.]*\\.?)$", "*$1");
    return url.getScheme() + "://" + host + (url.getPort() < 0 ? "" : ":" + url.getPort()) + "/*";
  }
}
