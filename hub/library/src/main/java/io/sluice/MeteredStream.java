package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.stream.CloseStream;
import io.sluice.api.stream.StreamInfo;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A metered stream at one moment, from this peer's side. */
public final class MeteredStream {
  private final Peer peer;
  private final StreamInfo info;
  private final Currencies currencies;

  MeteredStream(Peer peer, StreamInfo info, Currencies currencies) {
    this.peer = peer;
    this.info = info;
    this.currencies = currencies;
  }

  /** Returns its id, which is the same on both sides. */
  public String id() {
    return info.streamId().toString();
  }

  /** Returns the memo of its offer. */
  public String memo() {
    return info.terms().memo();
  }

  /** Returns why it closed, such as {@code late}, or nothing while it is open. */
  public Optional<String> closeReason() {
    return Optional.ofNullable(info.closeReason()).map(Json::word);
  }

  /** Returns the time that has been billed. */
  public long seconds() {
    return info.seconds();
  }

  /** Returns the total that this side has counted. */
  public long bytes() {
    return info.bytes();
  }

  /** Returns what the provider has been paid. */
  public Money paid() {
    return currencies.of(info.terms().chainId(), info.terms().assetId(), info.paid());
  }

  /** Counts what is read. Close it before the stream, so that its last bytes are reported. */
  public InputStream meter(InputStream in) {
    return new CountedInput(in, peer.byteCounts().join(info.streamId()));
  }

  /**
   * Counts what is written. On the provider's side either kind waits at the unpaid limit, and fails
   * once the stream is closed.
   */
  public OutputStream meter(OutputStream out) {
    return new CountedOutput(out, peer.byteCounts().join(info.streamId()));
  }

  /** Closes it, and completes once its last bill is paid, or after 20 seconds. */
  public CompletableFuture<MeteredStream> close() {
    return peer.call(new CloseStream(info.streamId()))
        .thenApply(closed -> new MeteredStream(peer, closed, currencies));
  }

  /** Returns all of it, as the typed API gives it. */
  public StreamInfo info() {
    return info;
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return Mappings.toJson(info);
  }

  @Override
  public String toString() {
    return "Stream " + id() + ", " + Json.word(info.status()) + ", " + paid() + " paid";
  }
}
