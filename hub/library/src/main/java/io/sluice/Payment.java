package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;

/** A payment that this peer made or received, at one moment. */
public final class Payment {
  private final JsonNode json;
  private final Currencies currencies;

  Payment(JsonNode json, Currencies currencies) {
    this.json = json;
    this.currencies = currencies;
  }

  /** Returns its id, which for a sent one is the idempotency key. */
  public String id() {
    return json.path("paymentId").asText();
  }

  /** Returns {@code pending}, {@code succeeded} or {@code failed}. */
  public String status() {
    return json.path("status").asText();
  }

  /** Returns whether this peer is the payee. */
  public boolean isReceived() {
    return json.path("direction").asText().equals("received");
  }

  /** Returns what the payee gets. */
  public Money amount() {
    return money("amount");
  }

  /** Returns what this peer pays the hubs on top. */
  public Money fee() {
    return money("fee");
  }

  /** Returns its invoice's memo, which the payee wrote. */
  public String memo() {
    return json.path("memo").asText();
  }

  /** Returns the hash of its lock and invoice, unless it was a direct payment. */
  public Optional<String> lockHash() {
    return Optional.ofNullable(json.path("lockHash").textValue());
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return json.deepCopy();
  }

  @Override
  public String toString() {
    return amount() + (isReceived() ? " received, " : " sent, ") + status();
  }

  private Money money(String field) {
    return currencies.of(json.path("chainId"), json.path("assetId"), json.path(field));
  }
}
