package io.sluice.hub.chain.rpc;

import io.sluice.protocol.failure.Reason;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** A provider's URL. Its path, query and user may hold a key, so it prints without them. */
final class ProviderUrl {
  private static final int SHORTEST_KEY = 6;
  private static final Pattern SEPARATORS = Pattern.compile("[/?&=:@]");
  private static final Pattern LONG_HEX = Pattern.compile("(0x)?\\p{XDigit}{64,}");

  private final URI url;
  private final URI withoutUser;

  /** The user and the password, as basic authentication encodes them. */
  private final Optional<String> credentials;

  ProviderUrl(URI url) {
    if (url.getHost() == null || HttpUrl.parse(url.toASCIIString()) == null) {
      throw Reason.INVALID_CONFIGURATION.exception("an RPC URL must be an http or https URL");
    }
    this.url = url;
    this.withoutUser = URI.create(url.toASCIIString().replaceFirst("^(\\w+://)[^/?#]*@", "$1"));
    this.credentials =
        Optional.ofNullable(url.getRawUserInfo())
            .map(raw -> url.getUserInfo() + (raw.contains(":") ? "" : ":"))
            .filter(pair -> !pair.equals(":"))
            .map(
                pair ->
                    Base64.getEncoder().encodeToString(pair.getBytes(StandardCharsets.ISO_8859_1)));
  }

  boolean usesTls() {
    return url.getScheme().equalsIgnoreCase("https");
  }

  Request.Builder newRequest() {
    Request.Builder request = new Request.Builder().url(withoutUser.toString());
    credentials.ifPresent(basic -> request.header("Authorization", "Basic " + basic));
    return request;
  }

  /** Makes a provider's words fit for a log. They may echo the key, or a secret in the request. */
  String scrub(String text) {
    String hidden =
        Stream.of(
                url.getUserInfo(),
                withoutUser.getRawPath(),
                url.getPath(),
                withoutUser.getRawQuery(),
                url.getQuery(),
                Objects.toString(url.getQuery(), "").replace('+', ' '),
                credentials.orElse(""))
            .filter(Objects::nonNull)
            .collect(Collectors.joining("/"));
    String scrubbed = LONG_HEX.matcher(text).replaceAll("0x...");
    for (String part : SEPARATORS.splitAsStream(hidden).toList()) {
      if (part.length() >= SHORTEST_KEY) {
        scrubbed = scrubbed.replace(part, "...");
      }
    }
    return Reason.CHAIN_UNREACHABLE.because(scrubbed).detail();
  }

  @Override
  public String toString() {
    int defaultPort = usesTls() ? 443 : 80;
    int port = url.getPort() < 0 ? defaultPort : url.getPort();
    return (url.getScheme() + "://" + url.getHost() + ":" + port).toLowerCase(Locale.ROOT);
  }
}
