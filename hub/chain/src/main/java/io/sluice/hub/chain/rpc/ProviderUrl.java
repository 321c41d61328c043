package io.sluice.hub.chain.rpc;

import io.sluice.protocol.failure.Reason;
import java.net.URI;
import java.util.Objects;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** A provider's URL. Its path, query and user may hold a key, so it prints without them. */
final class ProviderUrl {
  private static final int SHORTEST_KEY = 6;
  private static final Pattern SEPARATORS = Pattern.compile("[/?&=:@]");
  private static final Pattern LONG_HEX = Pattern.compile("(0x)?\\p{XDigit}{64,}");

  private final HttpUrl url;

  ProviderUrl(URI uri) {
    HttpUrl parsed = HttpUrl.parse(uri.toString());
    if (parsed == null) {
      throw Reason.INVALID_CONFIGURATION.exception("an RPC URL must be an http or https URL");
    }
    url = parsed;
  }

  boolean usesTls() {
    return url.isHttps();
  }

  Request.Builder newRequest() {
    Request.Builder request = new Request.Builder().url(url);
    if (!url.username().isEmpty() || !url.password().isEmpty()) {
      request.header("Authorization", authorization());
    }
    return request;
  }

  /** Makes a provider's words fit for a log. They may echo the key, or a secret in the request. */
  String scrub(String text) {
    String hidden =
        String.join(
            "/",
            url.username(),
            url.password(),
            url.encodedPath(),
            String.join("/", url.pathSegments()),
            Objects.toString(url.encodedQuery(), ""),
            Objects.toString(url.query(), ""),
            authorization().substring("Basic ".length()));
    String scrubbed = LONG_HEX.matcher(text).replaceAll("0x...");
    for (String part : SEPARATORS.splitAsStream(hidden).toList()) {
      if (part.length() >= SHORTEST_KEY) {
        scrubbed = scrubbed.replace(part, "...");
      }
    }
    return Reason.CHAIN_UNREACHABLE.because(scrubbed).detail();
  }

  private String authorization() {
    return Credentials.basic(url.username(), url.password());
  }

  @Override
  public String toString() {
    String host = url.host().contains(":") ? "[" + url.host() + "]" : url.host();
    return url.scheme() + "://" + host + ":" + url.port();
  }
}
