package io.sluice.wire.tcp;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A P-256 key and its self-signed certificate. It never expires and vouches for nobody. */
public final class SelfSignedCertificate {
  private static final String CURVE = "secp256r1";
  private static final Instant NEVER = Instant.parse("9999-12-31T23:59:59Z");

  private final PrivateKey key;
  private final X509Certificate certificate;

  private SelfSignedCertificate(PrivateKey key, X509Certificate certificate) {
    this.key = key;
    this.certificate = certificate;
  }

  /** For a new key. */
  public static SelfSignedCertificate create() {
    return derivedFrom(Bytes32.random(new SecureRandom()));
  }

  /** The same secret always gives the same key. */
  @SuppressWarnings("JavaUtilDate") // The certificate builder takes nothing else.
  public static SelfSignedCertificate derivedFrom(Bytes32 secret) {
    try {
      KeyPair keys = keysOf(secret);
      X500Name name = new X500Name("CN=sluice");
      X509Certificate certificate =
          new JcaX509CertificateConverter()
              .getCertificate(
                  new JcaX509v3CertificateBuilder(
                          name,
                          BigInteger.ONE,
                          Date.from(Instant.EPOCH),
                          Date.from(NEVER),
                          name,
                          keys.getPublic())
                      .build(
                          new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate())));
      return new SelfSignedCertificate(keys.getPrivate(), certificate);
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("every Java runtime has ECDSA on P-256", e);
    }
  }

  public PrivateKey key() {
    return key;
  }

  public X509Certificate certificate() {
    return certificate;
  }

  private static KeyPair keysOf(Bytes32 secret) throws GeneralSecurityException {
    X9ECParameters curve = ECNamedCurveTable.getByName(CURVE);
    BigInteger scalar =
        new BigInteger(1, secret.toBytes())
            .mod(curve.getN().subtract(BigInteger.ONE))
            .add(BigInteger.ONE);
    org.bouncycastle.math.ec.ECPoint point = curve.getG().multiply(scalar).normalize();
    AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
    named.init(new ECGenParameterSpec(CURVE));
    ECParameterSpec spec = named.getParameterSpec(ECParameterSpec.class);
    KeyFactory factory = KeyFactory.getInstance("EC");
    return new KeyPair(
        factory.generatePublic(
            new ECPublicKeySpec(
                new ECPoint(
                    point.getAffineXCoord().toBigInteger(), point.getAffineYCoord().toBigInteger()),
                spec)),
        factory.generatePrivate(new ECPrivateKeySpec(scalar, spec)));
  }
}
