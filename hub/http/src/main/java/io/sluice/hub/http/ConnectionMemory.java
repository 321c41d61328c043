package io.sluice.hub.http;

import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.FairShare.Yields;

/**
 * Estimates the memory that one connection holds, and counts it toward its owner's share of the
 * {@link MemoryBudget}. Not thread-safe: {@link Client} guards it.
 */
final class ConnectionMemory {
  /** A header of four bytes becomes objects of about this size. */
  private static final int FIELD_BYTES = 160;

  private static final int BYTES_FOR_AN_UNFINISHED_HEADER_BYTE = FIELD_BYTES / 4;

  /** The parser's two text buffers grow by doubling, and never shrink. */
  private static final int BYTES_KEPT_FOR_A_HEADER_BYTE = 3;

  private final long leastBytes;
  private final Runnable evict;

  private FairShare.Holding holding;
  private Yields yields = Yields.TO_ANYONE;
  private long countedBytes;

  private int requestHeaderBytes;
  private int requestFields;
  private int longestHeaderBytes;
  private int unfinishedHeaderBytes;
  private long messageBytes;

  /** {@code evict} must end the connection, whose memory has gone to another. */
  ConnectionMemory(FairShare total, Object owner, long leastBytes, Runnable evict) {
    this.leastBytes = leastBytes;
    this.evict = evict;
    holding = total.open(owner, yields, evict);
  }

  Yields yields() {
    return yields;
  }

  /** Gives back all that is counted. The next {@link #count} counts it for the new owner. */
  void moveTo(FairShare total, Object owner) {
    holding.close();
    holding = total.open(owner, yields, evict);
    countedBytes = 0;
  }

  /** Takes the parser's count, which goes on with a request's trailers after its headers. */
  void onHeaderInput(int parsedBytes) {
    longestHeaderBytes = Math.max(longestHeaderBytes, parsedBytes);
    unfinishedHeaderBytes = Math.max(0, parsedBytes - requestHeaderBytes);
  }

  void onRequest(int headerBytes, int fields) {
    requestHeaderBytes = headerBytes;
    requestFields = fields;
    onHeaderInput(headerBytes);
  }

  void onRequestEnd() {
    requestHeaderBytes = 0;
    requestFields = 0;
    unfinishedHeaderBytes = 0;
    messageBytes = 0;
  }

  /** Takes the size of the buffer for a body or a WebSocket message. */
  void onMessageBuffer(long bytes) {
    messageBytes = bytes;
  }

  void yieldTo(Yields next) {
    yields = next;
    holding.yieldTo(next);
  }

  /** Brings the owner's share up to date. False if there is no room. */
  boolean count(int bytesReadAhead) {
    long bytes =
        MemoryBudget.CONNECTION_BYTES
            + (long) longestHeaderBytes * BYTES_KEPT_FOR_A_HEADER_BYTE
            + (long) unfinishedHeaderBytes * BYTES_FOR_AN_UNFINISHED_HEADER_BYTE
            + requestHeaderBytes
            + (long) requestFields * FIELD_BYTES
            + bytesReadAhead
            + messageBytes;
    long growth = Math.max(bytes, leastBytes) - countedBytes;
    countedBytes += growth;
    return growth == 0 || holding.add(growth);
  }

  void release() {
    holding.close();
  }
}
