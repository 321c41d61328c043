package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.Optional;

/** Something that has happened at this peer. */
public final class Event {
  private final JsonNode json;
  private final Currencies currencies;

  Event(JsonNode json, Currencies currencies) {
    this.json = json;
    this.currencies = currencies;
  }

  /** Returns its place in the order of events. Keep it, to go on from there after a restart. */
  public String cursor() {
    return json.path("cursor").asText();
  }

  /** Returns its type, such as {@code transfer.succeeded}. Later releases add more. */
  public String type() {
    return json.path("type").asText();
  }

  /** Returns when it was stored. */
  public Instant time() {
    return Instant.parse(json.path("time").asText());
  }

  /** Returns the payment that it is about, if it is about one. */
  public Optional<Payment> payment() {
    return Optional.of(json.path("data"))
        .filter(data -> data.has("paymentId"))
        .map(data -> new Payment(data, currencies));
  }

  /** Returns its data, as the JSON-RPC API gives it. */
  public JsonNode data() {
    return json.path("data").deepCopy();
  }

  @Override
  public String toString() {
    return type() + payment().map(payment -> ": " + payment).orElse("");
  }
}
