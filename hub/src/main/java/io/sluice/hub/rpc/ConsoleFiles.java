package io.sluice.hub.rpc;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the web console from the jar. Its pages hold nothing private, so they need no token. */
final class ConsoleFiles {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";
  private static final Pattern NAME = Pattern.compile("[a-z][a-z-]*\\.(html|js|css|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private ConsoleFiles() {}

  static void serve(Context context, String name) throws IOException {
    Matcher allowed = NAME.matcher(name);
    try (InputStream file =
        allowed.matches()
            ? ConsoleFiles.class.getResourceAsStream("/io/sluice/hub/console/" + name)
            : null) {
      if (file == null) {
        context.status(HttpStatus.NOT_FOUND);
        return;
      }
      context
          .header("Content-Security-Policy", POLICY)
          .header("X-Content-Type-Options", "nosniff")
          .header("Referrer-Policy", "no-referrer")
          .header("Cache-Control", "no-cache")
          .contentType(TYPES.get(allowed.group(1)) + "; charset=utf-8")
          .result(file.readAllBytes());
    }
  }
}
