package io.sluice.hub.cli.paywall;

import java.io.FileNotFoundException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What an HTTP request is made of, besides its URL. */
final class RequestOptions {
  @Option(
      names = {"-X", "--method"},
      paramLabel = "METHOD",
      description = "Default: GET, or POST with a body.")
  private @Nullable String method;

  @Option(
      names = {"-H", "--header"},
      paramLabel = "HEADER",
      description = "Such as \"Accept: text/plain\". May be repeated.")
  private final List<String> headers = new ArrayList<>();

  @Option(
      names = {"-d", "--data"},
      paramLabel = "TEXT",
      description = "Send this as the body.")
  private @Nullable String text;

  @Option(names = "--data-file", paramLabel = "FILE", description = "Send this file as the body.")
  private @Nullable Path file;

  /** Throws {@link IllegalArgumentException} for what was mistyped. */
  HttpRequest requestTo(String url) {
    if (!url.matches("(?i)https?://.+")) {
      throw new IllegalArgumentException("expected a URL that starts with http:// or https://");
    }
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url));
    for (String header : headers) {
      String[] parts = header.split(":", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("expected a header as NAME: VALUE");
      }
      request.header(parts[0].strip(), parts[1].strip());
    }
    boolean hasBody = text != null || file != null;
    return method == null && !hasBody
        ? request.build()
        : request
            .method(Objects.requireNonNullElse(method, "POST").toUpperCase(Locale.ROOT), body())
            .build();
  }

  private HttpRequest.BodyPublisher body() {
    if (file == null) {
      return text == null
          ? HttpRequest.BodyPublishers.noBody()
          : HttpRequest.BodyPublishers.ofString(text);
    }
    if (text != null) {
      throw new IllegalArgumentException("give --data or --data-file, not both");
    }
    try {
      if (Files.isRegularFile(file)) {
        return HttpRequest.BodyPublishers.ofFile(file);
      }
      throw new FileNotFoundException();
    } catch (FileNotFoundException e) {
      throw new IllegalArgumentException(
          file + " is no regular file, and the body is sent twice", e);
    }
  }
}
