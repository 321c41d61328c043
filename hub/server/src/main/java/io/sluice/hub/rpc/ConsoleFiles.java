package io.sluice.hub.rpc;

import io.sluice.hub.http.Replies;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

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

  static void serve(String name, Response response, Callback done) throws IOException {
    Matcher allowed = NAME.matcher(name);
    try (InputStream file =
        allowed.matches()
            ? ConsoleFiles.class.getResourceAsStream("/io/sluice/hub/pages/console/" + name)
            : null) {
      if (file == null) {
        Response.writeError(response.getRequest(), response, done, HttpStatus.NOT_FOUND_404);
        return;
      }
      response
          .getHeaders()
          .put("Content-Security-Policy", POLICY)
          .put("Referrer-Policy", "no-referrer")
          .put("Cache-Control", "no-cache");
      String type = TYPES.get(allowed.group(1)) + "; charset=utf-8";
      Replies.send(response, HttpStatus.OK_200, type, file.readAllBytes(), done);
    }
  }
}
