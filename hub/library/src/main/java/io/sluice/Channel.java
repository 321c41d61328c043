package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.IntStream;

/** A channel at one moment, from this peer's side. */
public final class Channel {
  private final JsonNode json;
  private final boolean proposer;
  private final Currencies currencies;

  Channel(JsonNode json, String self, Currencies currencies) {
    this.json = json;
    this.proposer = json.path("alice").asText().equals(self);
    this.currencies = currencies;
  }

  /** Returns its 32-byte id, which the API calls {@code channelAddress}. */
  public String id() {
    return json.path("channelAddress").asText();
  }

  /** Returns the id of its chain. */
  public long chainId() {
    return json.path("chainId").asLong();
  }

  /** Returns the other party's address. */
  public String counterparty() {
    return json.path(proposer ? "bob" : "alice").asText();
  }

  /** Returns {@code open}, {@code frozen}, {@code closing}, {@code disputed} or {@code closed}. */
  public String status() {
    return json.path("status").asText();
  }

  /** Returns what this peer can spend, of each asset. */
  public List<Money> balances() {
    return IntStream.range(0, json.path("assetIds").size())
        .mapToObj(
            i ->
                currencies.of(
                    json.path("chainId"),
                    json.path("assetIds").path(i),
                    json.path("balances").path(i).path("amount").path(proposer ? 0 : 1)))
        .toList();
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return json.deepCopy();
  }

  @Override
  public String toString() {
    return "Channel " + id() + ", " + status() + ", " + balances();
  }
}
