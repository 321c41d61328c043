package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Base64;

/** What another node has sent through the hubs. They may have repeated it, but not changed it. */
public final class Message {
  private final JsonNode json;

  Message(JsonNode json) {
    this.json = json;
  }

  /** Returns the address that signed it. */
  public String sender() {
    return json.path("sender").asText();
  }

  /** Returns the recipient to give {@link Peer#send} for an answer. */
  public String replyTo() {
    return json.path("replyTo").asText();
  }

  /** Returns its bytes. */
  public byte[] payload() {
    return Base64.getDecoder().decode(json.path("payload").asText());
  }
}
