package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Mappings;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The body of each of the paywall's own answers, except a 402. */
public record ErrorBody(String error) {
  JsonNode toJson() {
    return Mappings.toJson(this);
  }

  void send(Response response, int status, Callback done) {
    Replies.json(response, status, toJson() + "\n", done);
  }
}
