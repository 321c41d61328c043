package io.sluice.wire.web;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The files of one web page in the jar, with the headers that confine it.
 *
 * @param folder the page's folder under {@code js}, such as "console"
 * @param connectTo what its scripts may connect to, as sources of a content security policy
 */
public record PageBundle(String folder, String connectTo) {
  public static final String INDEX = "index.html";

  private static final Pattern NAME = Pattern.compile("[a-z][a-z-]*\\.(html|js|css|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  /** Reads the file of this name. The name may come from a stranger. */
  public Optional<WebFile> find(String name) {
    Matcher allowed = NAME.matcher(name);
    if (!allowed.matches()) {
      return Optional.empty();
    }
    try (InputStream file =
        PageBundle.class.getResourceAsStream("/io/sluice/hub/pages/" + folder + "/" + name)) {
      return file == null
          ? Optional.empty()
          : Optional.of(
              new WebFile(
                  TYPES.get(allowed.group(1)) + "; charset=utf-8", headers(), file.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Map<String, String> headers() {
    String policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "
            + connectTo
            + "; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'";
    return Map.of(
        "Content-Security-Policy",
        policy,
        "Referrer-Policy",
        "no-referrer",
        "Cache-Control",
        "no-cache");
  }
}
