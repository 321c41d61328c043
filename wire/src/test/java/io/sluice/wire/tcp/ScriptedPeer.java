package io.sluice.wire.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** A dialer on a plain blocking socket, which sends whatever a test tells it to. */
final class ScriptedPeer implements AutoCloseable {
  private final PrivateKey key;
  private final Socket socket;
  private final InputStream input;
  private final OutputStream output;
  private final Bytes32 connectionHash;

  ScriptedPeer(PrivateKey key, PeerAddress listener) throws IOException {
    this(key, listener, "TLSv1.3");
  }

  ScriptedPeer(PrivateKey key, PeerAddress listener, String protocol) throws IOException {
    this(key, new Socket(listener.host(), listener.port()), protocol);
  }

  ScriptedPeer(PrivateKey key, ScriptedWebSocket web) throws IOException {
    this.key = key;
    socket = web.socket;
    connectionHash = web.runNoise();
    input = web.plainInput();
    output = web.plainOutput();
  }

  ScriptedPeer(PrivateKey key, Socket connected, String protocol) throws IOException {
    this.key = key;
    try {
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, InsecureTrustManagerFactory.INSTANCE.getTrustManagers(), null);
      SSLSocket socket =
          (SSLSocket)
              tls.getSocketFactory().createSocket(connected, null, connected.getPort(), true);
      socket.setEnabledProtocols(new String[] {protocol});
      if (protocol.equals("TLSv1.3")) {
        // Without the optimising compiler, which the tests leave out, the JDK's AES is far slower.
        socket.setEnabledCipherSuites(new String[] {"TLS_CHACHA20_POLY1305_SHA256"});
      }
      socket.setSoTimeout((int) Samples.TIMEOUT.toMillis());
      socket.setTcpNoDelay(true);
      socket.startHandshake();
      this.socket = socket;
      input = socket.getInputStream();
      output = socket.getOutputStream();
      connectionHash = Hashes.sha256(socket.getSession().getPeerCertificates()[0].getEncoded());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  PrivateKey key() {
    return key;
  }

  Address address() {
    return key.address();
  }

  Frame.Hello hello(Bytes32 instance) {
    return Handshake.hello(key.publicKey(), Samples.newWord(), instance);
  }

  Handshake greet(Frame.Hello hello) throws IOException {
    send(hello);
    return new Handshake(hello, (Frame.Hello) read(), connectionHash);
  }

  void authenticate(Bytes32 instance) throws IOException {
    prove(greet(hello(instance)));
  }

  void prove(Handshake handshake) throws IOException {
    send(handshake.prove(Handshake.Role.DIALER, key));
    handshake.check(Handshake.Role.LISTENER, (Frame.Proof) read());
  }

  void send(Frame frame) throws IOException {
    sendContent(FrameCodec.encode(frame));
  }

  void send(Envelope envelope) throws IOException {
    send(new Frame.Delivery(envelope));
  }

  void sendContent(byte[] content) throws IOException {
    sendBytes(framed(content.length, content));
  }

  void sendBytes(byte[] bytes) throws IOException {
    output.write(bytes);
  }

  static byte[] framed(int claimedLength, byte[] content) {
    return ByteBuffer.allocate(4 + content.length).putInt(claimedLength).put(content).array();
  }

  Frame read() throws IOException {
    DataInputStream in = new DataInputStream(input);
    return FrameCodec.decode(ByteBuffer.wrap(in.readNBytes(in.readInt()))).orElseThrow();
  }

  /** Reads up to the Shutdown, and closes as a peer should. */
  void expectShutdown(Reason reason, String words) throws IOException {
    Frame frame = read();
    while (!(frame instanceof Frame.Shutdown)) {
      frame = read();
    }
    Failure failure = ((Frame.Shutdown) frame).failure();
    assertThat(failure.reason()).as(failure.detail()).isEqualTo(reason);
    assertThat(failure.detail()).contains(words);
    close();
  }

  @Override
  public void close() throws IOException {
    // Otherwise the JDK waits for the other end's last word.
    if (!socket.isClosed()) {
      socket.setSoTimeout(0);
      socket.close();
    }
  }
}
