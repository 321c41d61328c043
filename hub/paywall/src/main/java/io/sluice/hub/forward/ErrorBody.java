package io.sluice.hub.forward;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Mappings;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The body of each of a proxy's own errors. */
public record ErrorBody(String error) {
  public JsonNode toJson() {
    return Mappings.toJson(this);
  }

  public void send(Response response, int status, Callback done) {
    Replies.json(response, status, toJson() + "\n", done);
  }
}
