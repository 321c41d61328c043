package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.view.Json;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The paywall's own answers. */
final class Replies {
  private Replies() {}

  static void error(Response response, int status, String message, Callback done) {
    json(response, status, Json.object().put("error", message), done);
  }

  static void json(Response response, int status, JsonNode body, Callback done) {
    response.setStatus(status);
    response
        .getHeaders()
        .put(HttpHeader.CONTENT_TYPE, "application/json")
        .put(HttpHeader.CACHE_CONTROL, "no-store")
        .put("X-Content-Type-Options", "nosniff");
    response.write(true, ByteBuffer.wrap((body + "\n").getBytes(StandardCharsets.UTF_8)), done);
  }
}
