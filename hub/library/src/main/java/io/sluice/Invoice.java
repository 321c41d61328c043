package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;

/** A request to be paid, signed by this peer. */
public final class Invoice {
  private final JsonNode json;

  Invoice(JsonNode json) {
    this.json = json;
  }

  /** Returns the text to give to the payer. */
  public String text() {
    return json.path("invoice").asText();
  }

  /** Returns the hash that the {@link Payment} for it will have. */
  public String lockHash() {
    return json.path("lockHash").asText();
  }

  @Override
  public String toString() {
    return text();
  }
}
