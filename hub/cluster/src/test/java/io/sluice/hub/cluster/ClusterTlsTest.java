package io.sluice.hub.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.Test;

class ClusterTlsTest {
  private final PrivateKey hub = PrivateKey.random(new SecureRandom());
  private final PrivateKey stranger = PrivateKey.random(new SecureRandom());

  @Test
  void twoMachinesWithTheHubsKeyShakeHands() throws SSLException {
    SSLEngine client = client(hub);
    SSLEngine server = server(hub);

    shakeHands(client, server);

    assertThat(server.getSession().getProtocol()).isEqualTo("TLSv1.3");
    assertThat(server.getSession().getPeerCertificates()[0].getPublicKey())
        .isEqualTo(client.getSession().getPeerCertificates()[0].getPublicKey());
  }

  @Test
  void aMachineRefusesToCallAStranger() {
    assertThatThrownBy(() -> shakeHands(client(hub), server(stranger)))
        .hasMessageContaining("not a machine of this hub");
  }

  @Test
  void aMachineRefusesACallerThatKnowsItsCertificateButHasNoKey() throws Exception {
    SSLEngine member = client(hub);
    shakeHands(member, server(hub));
    X509Certificate known = (X509Certificate) member.getSession().getPeerCertificates()[0];
    SSLContext keyless = SSLContext.getInstance("TLSv1.3");
    keyless.init(null, new TrustManager[] {new ClusterTls.SameKey(known)}, null);
    SSLEngine caller = keyless.createSSLEngine();
    caller.setUseClientMode(true);

    assertThatThrownBy(() -> shakeHands(caller, server(hub)))
        .isInstanceOf(SSLHandshakeException.class)
        .hasMessageContaining("Empty client certificate");
  }

  private static SSLEngine client(PrivateKey key) {
    return ClusterTls.of(key).createClientSSLEngine("127.0.0.1", 1);
  }

  private static SSLEngine server(PrivateKey key) {
    return ClusterTls.of(key).createServerSSLEngine("127.0.0.1", 1);
  }

  private static void shakeHands(SSLEngine client, SSLEngine server) throws SSLException {
    ByteBuffer toServer = ByteBuffer.allocate(1 << 17);
    ByteBuffer toClient = ByteBuffer.allocate(1 << 17);
    client.beginHandshake();
    for (int turn = 0; turn < 20; turn++) {
      step(client, toClient, toServer);
      step(server, toServer, toClient);
    }
  }

  private static void step(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
    engine.unwrap(in.flip(), ByteBuffer.allocate(1 << 15));
    in.compact();
    Optional.ofNullable(engine.getDelegatedTask()).ifPresent(Runnable::run);
    engine.wrap(ByteBuffer.allocate(0), out);
  }
}
