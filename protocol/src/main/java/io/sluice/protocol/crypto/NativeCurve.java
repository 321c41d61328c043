package io.sluice.protocol.crypto;

import fr.acinq.secp256k1.Secp256k1;
import fr.acinq.secp256k1.Secp256k1Exception;
import io.sluice.protocol.value.Bytes32;
import java.util.Optional;
import java.util.ServiceLoader;

/** libsecp256k1. */
final class NativeCurve implements Curve {

  private final Secp256k1 library;

  private NativeCurve(Secp256k1 library) {
    this.library = library;
  }

  static Optional<Curve> load() {
    try {
      boolean loaded =
          ServiceLoader.load(SigningLibrary.class, SigningLibrary.class.getClassLoader())
              .findFirst()
              .map(provider -> provider.load(Secp256k1::get))
              .orElse(true);
      return loaded ? Optional.of(new NativeCurve(Secp256k1.get())) : Optional.empty();
    } catch (LinkageError | IllegalStateException unavailable) {
      return Optional.empty();
    }
  }

  @Override
  public PublicKey publicKeyOf(Bytes32 privateKey) {
    return PublicKey.ofPoint(library.pubkeyCreate(privateKey.toBytes()));
  }

  @Override
  public PublicKey multiply(PublicKey point, Bytes32 factor) {
    return PublicKey.ofPoint(library.pubKeyTweakMul(point.toPoint(), factor.toBytes()));
  }

  @Override
  public Signature sign(Bytes32 digest, Bytes32 privateKey) {
    return Signature.of(library.sign(digest.toBytes(), privateKey.toBytes()));
  }

  @Override
  public boolean verify(Bytes32 digest, Signature signature, PublicKey key) {

    try {
      return library.verify(signature.toBytes(), digest.toBytes(), key.toPoint());
    } catch (Secp256k1Exception offTheCurve) {
      return false;
    }
  }

  @Override
  public Optional<PublicKey> recover(Bytes32 digest, Signature signature, int recoveryId) {
    try {
      return Optional.of(
          PublicKey.ofPoint(
              library.ecdsaRecover(signature.toBytes(), digest.toBytes(), recoveryId)));
    } catch (Secp256k1Exception noSuchPoint) {
      return Optional.empty();
    }
  }
}
