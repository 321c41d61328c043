package io.sluice.wire.tcp;

import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.handler.ssl.SslProvider;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.wire.bus.WebEndpoint;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.X509TrustManager;

/**
 * TLS 1.3 with no certificate authority. The listener shows a throw-away certificate, and {@link
 * Handshake} binds it to the two nodes' keys.
 */
final class Tls implements Encryption {
  private static final String PROTOCOL = "TLSv1.3";
  private static final int CLOSE_NOTIFY_MILLIS = 100;

  /**
   * BoringSSL where it loads. With the JDK's, 2,000 peers that return at once take half a minute.
   */
  private static final SslProvider PROVIDER =
      OpenSsl.isAvailable() ? SslProvider.OPENSSL : SslProvider.JDK;

  /** Holds no key, so every bus of the process shares it. */
  static final Tls DIALER = new Tls(anyListener(), PROTOCOL);

  private final SslContext context;

  private Tls(SslContextBuilder builder, String... protocols) {
    try {
      // Nothing resumes a session, so none is worth keeping.
      context = builder.sslProvider(PROVIDER).protocols(protocols).sessionCacheSize(1).build();
    } catch (SSLException e) {
      throw new IllegalStateException("every Java runtime has TLS 1.3", e);
    }
  }

  /** With a new key and certificate, which are never stored. */
  static Tls newListener() {
    SelfSignedCertificate shown = SelfSignedCertificate.create();
    return new Tls(SslContextBuilder.forServer(shown.key(), shown.certificate()), PROTOCOL);
  }

  /** The hash of the certificate that the listener showed, as either end saw it. */
  static Bytes32 certificateHash(SslHandler tls) throws SSLException, GeneralSecurityException {
    SSLSession session = tls.engine().getSession();
    Certificate[] chain =
        tls.engine().getUseClientMode()
            ? session.getPeerCertificates()
            : session.getLocalCertificates();
    return Hashes.sha256(chain[0].getEncoded());
  }

  /** TLS to a proxy. It proves nothing, as Noise runs inside, so any certificate will do. */
  static SslHandler toProxy(ByteBufAllocator allocator, WebEndpoint proxy) {
    return configured(ProxyDialer.TLS.context.newHandler(allocator, proxy.host(), proxy.port()));
  }

  @Override
  public void addTo(ChannelPipeline pipeline, BufferBudget budget) {
    SslHandler tls = newHandler(pipeline.channel().alloc());
    pipeline.addLast(
        tls,
        new ChannelInboundHandlerAdapter() {
          @Override
          public void userEventTriggered(ChannelHandlerContext handlers, Object event)
              throws SSLException, GeneralSecurityException {
            if (event instanceof SslHandshakeCompletionEvent done && done.isSuccess()) {
              handlers.fireUserEventTriggered(new Secured(certificateHash(tls)));
              pipeline.remove(this);
            }
          }
        });
  }

  SslHandler newHandler(ByteBufAllocator allocator) {
    return configured(context.newHandler(allocator));
  }

  private static SslContextBuilder anyListener() {
    return SslContextBuilder.forClient()
        .trustManager(new AnyCertificate())
        .endpointIdentificationAlgorithm(null);
  }

  private static SslHandler configured(SslHandler handler) {
    // The connection has one deadline, for TLS and the handshake together.
    handler.setHandshakeTimeoutMillis(0);
    handler.setCloseNotifyFlushTimeoutMillis(CLOSE_NOTIFY_MILLIS);
    // Otherwise a peer that always stops inside a record keeps a buffer of many reads alive.
    handler.setDiscardAfterReads(1);
    return handler;
  }

  /** Made only when a {@code wss://} address is dialled. */
  private static final class ProxyDialer {
    static final Tls TLS = new Tls(anyListener(), PROTOCOL, "TLSv1.2");
  }

  /** TLS still checks that the listener holds the certificate's key. Whose it is comes later. */
  private static final class AnyCertificate implements X509TrustManager {
    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) {}

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) {}

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
