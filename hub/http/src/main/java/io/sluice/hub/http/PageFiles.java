package io.sluice.hub.http;

import io.sluice.wire.web.PageBundle;
import io.sluice.wire.web.WebFile;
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
  public static final String INDEX = PageBundle.INDEX;

  /** For a page that talks only to the server that it came from. */
  public PageFiles(String folder) {
    this(folder, "'self'");
  }

  /** Sends the file of this name, or 404. The name may come from a stranger. */
  public void serve(String name, Response response, Callback done) {
    WebFile file = new PageBundle(folder, connectTo).find(name).orElse(null);
    if (file == null) {
      Response.writeError(response.getRequest(), response, done, HttpStatus.NOT_FOUND_404);
      return;
    }
    file.headers().forEach(response.getHeaders()::put);
    Replies.send(response, HttpStatus.OK_200, file.type(), file.content(), done);
  }
}
