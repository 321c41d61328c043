package io.sluice.hub.http;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Sends a listener's own answers. No thread waits for the client to read one. */
public final class Replies {
  private Replies() {}

  public static void json(Response response, int status, String body, Callback done) {
    response.getHeaders().put(HttpHeader.CACHE_CONTROL, "no-store");
    send(response, status, "application/json", body.getBytes(StandardCharsets.UTF_8), done);
  }

  public static void send(Response response, int status, String type, byte[] body, Callback done) {
    // If some of the request is still to come, this makes Jetty add "Connection: close".
    response.getRequest().consumeAvailable();
    response.setStatus(status);
    response
        .getHeaders()
        .put(HttpHeader.CONTENT_TYPE, type)
        .put("X-Content-Type-Options", "nosniff");
    response.write(true, ByteBuffer.wrap(body), done);
  }
}
