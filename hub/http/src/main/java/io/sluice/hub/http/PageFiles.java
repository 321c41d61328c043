package io.sluice.hub.http;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Serves one bundled web page from the jar. Its files hold nothing private, so they need no token.
 *
 * @param folder the page's folder under {@code js}, such as "console"
 * @param connectTo what its scripts may connect to, as sources of a content security policy
 */
public record PageFiles(String folder, String connectTo) {
  public static final String INDEX = "index.html";

  private static final Pattern NAME = Pattern.compile("[a-z][a-z-]*\\.(html|js|css|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  /** For a page that talks only to the server that it came from. */
  public PageFiles(String folder) {
    this(folder, "'self'");
  }

  /** Sends the file of this name, or 404. The name may come from a stranger. */
  public void serve(String name, Response response, Callback done) throws IOException {
    Matcher allowed = NAME.matcher(name);
    try (InputStream file =
        allowed.matches()
            ? PageFiles.class.getResourceAsStream("/io/sluice/hub/pages/" + folder + "/" + name)
            : null) {
      if (file == null) {
        Response.writeError(response.getRequest(), response, done, HttpStatus.NOT_FOUND_404);
        return;
      }
      response
          .getHeaders()
          .put("Content-Security-Policy", policy())
          .put("Referrer-Policy", "no-referrer")
          .put("Cache-Control", "no-cache");
      String type = TYPES.get(allowed.group(1)) + "; charset=utf-8";
      Replies.send(response, HttpStatus.OK_200, type, file.readAllBytes(), done);
    }
  }

  private String policy() {
    return "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "
        + connectTo
        + "; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
        + " require-trusted-types-for 'script'";
  }
}
