package io.sluice.hub.cluster;

import akka.remote.artery.tcp.SSLEngineProvider;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.wire.tcp.SelfSignedCertificate;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import scala.Option;

/** Mutual TLS within a cluster: each end trusts only the key that it has itself. */
final class ClusterTls implements SSLEngineProvider {
  /** No EIP-712 digest or transaction hash can equal this, so no peer can get it signed. */
  private static final Bytes32 PURPOSE =
      Hashes.sha256("Sluice cluster key, version 1".getBytes(StandardCharsets.US_ASCII));

  private final SSLContext context;

  ClusterTls(SelfSignedCertificate own) {
    char[] noPassword = {};
    try {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, noPassword);
      store.setKeyEntry("own", own.key(), noPassword, new Certificate[] {own.certificate()});
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, noPassword);
      context = SSLContext.getInstance("TLSv1.3");
      context.init(
          keys.getKeyManagers(), new TrustManager[] {new SameKey(own.certificate())}, null);
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("every Java runtime has TLS 1.3", e);
    }
  }

  /** The same on every machine that has the hub's key, as signatures are deterministic. */
  static ClusterTls of(Signer hub) {
    return new ClusterTls(
        SelfSignedCertificate.derivedFrom(Hashes.sha256(hub.sign(PURPOSE).toBytes())));
  }

  @Override
  public SSLEngine createServerSSLEngine(String host, int port) {
    SSLEngine engine = engine(host, port, false);
    engine.setNeedClientAuth(true);
    return engine;
  }

  @Override
  public SSLEngine createClientSSLEngine(String host, int port) {
    return engine(host, port, true);
  }

  @Override
  public Option<Throwable> verifyClientSession(String host, SSLSession session) {
    return Option.empty();
  }

  @Override
  public Option<Throwable> verifyServerSession(String host, SSLSession session) {
    return Option.empty();
  }

  private SSLEngine engine(String host, int port, boolean client) {
    SSLEngine engine = context.createSSLEngine(host, port);
    engine.setUseClientMode(client);
    engine.setEnabledProtocols(new String[] {"TLSv1.3"});
    return engine;
  }

  /**
   * Two certificates of one key differ in their signatures. The handshake proves that it is held.
   */
  record SameKey(X509Certificate own) implements X509TrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType)
        throws CertificateException {
      if (chain.length == 0
          || !Arrays.equals(
              chain[0].getPublicKey().getEncoded(), own.getPublicKey().getEncoded())) {
        throw new CertificateException("the other end is not a machine of this hub");
      }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType)
        throws CertificateException {
      checkClientTrusted(chain, authType);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[] {own};
    }
  }
}
