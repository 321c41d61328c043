package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A metered stream at one moment, from this peer's side. */
public final class MeteredStream {
  private final Peer peer;
  private final JsonNode json;
  private final Currencies currencies;

  MeteredStream(Peer peer, JsonNode json, Currencies currencies) {
    this.peer = peer;
    this.json = json;
    this.currencies = currencies;
  }

  /** Returns its id, which is the same on both sides. */
  public String id() {
    return json.path("streamId").asText();
  }

  /** Returns the memo of its offer. */
  public String memo() {
    return json.path("memo").asText();
  }

  /** Returns why it closed, such as {@code late}, or nothing while it is open. */
  public Optional<String> closeReason() {
    return Optional.ofNullable(json.path("closeReason").textValue());
  }

  /** Returns the time that has been billed. */
  public long seconds() {
    return json.path("seconds").asLong();
  }

  /** Returns the total that this side has counted. */
  public long bytes() {
    return json.path("bytes").asLong();
  }

  /** Returns what the provider has been paid. */
  public Money paid() {
    return currencies.of(json.path("chainId"), json.path("assetId"), json.path("paid"));
  }

  /** Counts what is read. Close it before the stream, so that its last bytes are reported. */
  public InputStream meter(InputStream in) {
    return new CountedInput(in, peer.byteCounts().join(id()));
  }

  /**
   * Counts what is written. On the provider's side either kind waits at the unpaid limit, and fails
   * once the stream is closed.
   */
  public OutputStream meter(OutputStream out) {
    return new CountedOutput(out, peer.byteCounts().join(id()));
  }

  /** Closes it, and completes once its last bill is paid, or after 20 seconds. */
  public CompletableFuture<MeteredStream> close() {
    return peer.call("stream_close", Json.object().put("streamId", id()))
        .thenApply(closed -> new MeteredStream(peer, closed, currencies));
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return json.deepCopy();
  }

  @Override
  public String toString() {
    return "Stream " + id() + ", " + json.path("status").asText() + ", " + paid() + " paid";
  }
}
