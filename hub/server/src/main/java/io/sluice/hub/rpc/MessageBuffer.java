package io.sluice.hub.rpc;

import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.eclipse.jetty.http.HttpStatus;

/** Gathers the parts of a message, in memory that counts toward its client's share. */
final class MessageBuffer {
  private static final byte[] EMPTY = {};

  private final Client client;
  private byte[] bytes = EMPTY;
  private int length;

  MessageBuffer(Client client) {
    this.client = client;
  }

  /**
   * The buffer grows with what arrives, since a client can declare any length for free. Throws
   * {@link HttpRefusal} past a limit.
   */
  synchronized void append(ByteBuffer part) {
    int needed = length + part.remaining();
    if (needed > RpcServer.MAX_BODY_BYTES) {
      throw new HttpRefusal(
          HttpStatus.PAYLOAD_TOO_LARGE_413,
          "the message passes the size limit of " + RpcServer.MAX_BODY_BYTES + " bytes");
    }
    if (needed > bytes.length) {
      int capacity = Math.min(Math.max(needed, 2 * bytes.length), RpcServer.MAX_BODY_BYTES);
      client.holdMessage(capacity);
      bytes = Arrays.copyOf(bytes, capacity);
    }
    part.get(bytes, length, part.remaining());
    length = needed;
  }

  /** Gives what it has gathered, and is then empty. The client's share still counts it. */
  synchronized byte[] take() {
    byte[] message = length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
    bytes = EMPTY;
    length = 0;
    return message;
  }
}
