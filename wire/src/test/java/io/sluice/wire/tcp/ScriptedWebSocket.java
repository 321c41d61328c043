package io.sluice.wire.tcp;

import com.southernstorm.noise.protocol.CipherStatePair;
import com.southernstorm.noise.protocol.HandshakeState;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.Samples;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.Arrays;

/** A dialer's WebSocket and Noise as the docs give them, sharing no code with the product. */
final class ScriptedWebSocket {
  static final int CONTINUATION = 0;
  static final int TEXT = 1;
  static final int BINARY = 2;
  static final int PING = 9;
  static final int PONG = 10;
  static final int FINAL = 0x80;

  private static final int CLOSE = 8;
  private static final int MAX_PLAIN_BYTES = 65_519;

  final Socket socket;
  private final DataInputStream in;
  private CipherStatePair ciphers;

  /** Upgrades the connection. Each of the headers ends with its line break. */
  ScriptedWebSocket(Socket socket, String headers) throws IOException {
    this.socket = socket;
    socket.setSoTimeout((int) Samples.TIMEOUT.toMillis());
    socket.setTcpNoDelay(true);
    in = new DataInputStream(socket.getInputStream());
    // The key and its answer are the example of RFC 6455.
    String request =
        "GET /wire HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n";
    socket.getOutputStream().write((request + headers + "\r\n").getBytes(StandardCharsets.UTF_8));
    StringBuilder answer = new StringBuilder();
    while (answer.indexOf("\r\n\r\n") < 0) {
      answer.append((char) in.readUnsignedByte());
    }
    if (answer.indexOf("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=") < 0) {
      throw new IOException(answer.toString());
    }
  }

  /** Gives the handshake hash. */
  Bytes32 runNoise() throws IOException {
    try {
      HandshakeState noise =
          new HandshakeState("Noise_NN_25519_ChaChaPoly_SHA256", HandshakeState.INITIATOR);
      noise.setPrologue("sluice".getBytes(StandardCharsets.UTF_8), 0, 6);
      noise.start();
      byte[] first = new byte[32];
      noise.writeMessage(first, 0, null, 0, 0);
      send(FINAL | BINARY, first);
      byte[] second = read(BINARY);
      noise.readMessage(second, 0, second.length, new byte[0], 0);
      ciphers = noise.split();
      return Bytes32.of(noise.getHandshakeHash());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  byte[] encrypt(byte[] plain) {
    byte[] message = new byte[plain.length + 16];
    try {
      ciphers.getSender().encryptWithAd(null, plain, 0, message, 0, plain.length);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
    return message;
  }

  /** A frame with the mask zero, which changes nothing. */
  static byte[] frame(int firstByte, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(14 + payload.length).put((byte) firstByte);
    if (payload.length < 126) {
      frame.put((byte) (0x80 | payload.length));
    } else if (payload.length <= 0xffff) {
      frame.put((byte) 0xfe).putShort((short) payload.length);
    } else {
      frame.put((byte) 0xff).putLong(payload.length);
    }
    return Arrays.copyOf(frame.putInt(0).put(payload).array(), frame.position());
  }

  void send(int firstByte, byte[] payload) throws IOException {
    socket.getOutputStream().write(frame(firstByte, payload));
  }

  /** The payload of the next frame of this kind. */
  byte[] read(int opcode) throws IOException {
    while (true) {
      int kind = in.readUnsignedByte() & ~FINAL;
      int length = in.readUnsignedByte();
      byte[] payload = in.readNBytes(length == 126 ? in.readUnsignedShort() : length);
      if (kind == opcode) {
        return payload;
      }
      if (kind == CLOSE) {
        throw new IOException("the WebSocket was closed");
      }
    }
  }

  OutputStream plainOutput() {
    return new OutputStream() {
      @Override
      public void write(int one) throws IOException {
        write(new byte[] {(byte) one}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int from, int length) throws IOException {
        for (int at = from; at < from + length; at += MAX_PLAIN_BYTES) {
          int to = Math.min(at + MAX_PLAIN_BYTES, from + length);
          send(FINAL | BINARY, encrypt(Arrays.copyOfRange(bytes, at, to)));
        }
      }
    };
  }

  InputStream plainInput() {
    return new InputStream() {
      private InputStream unread = nullInputStream();

      @Override
      public int read() throws IOException {
        if (unread.available() == 0) {
          unread = new ByteArrayInputStream(decrypt(ScriptedWebSocket.this.read(BINARY)));
        }
        return unread.read();
      }
    };
  }

  private byte[] decrypt(byte[] message) {
    byte[] plain = new byte[message.length - 16];
    try {
      ciphers.getReceiver().decryptWithAd(null, message, 0, plain, 0, message.length);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
    return plain;
  }
}
