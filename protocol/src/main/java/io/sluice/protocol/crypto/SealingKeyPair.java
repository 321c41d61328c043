package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * Opens what is sealed to a node. It follows from a signature, so a wallet that can only sign has
 * one too, and it is the same on every machine and after any restore.
 */
public final class SealingKeyPair {
  /** No EIP-712 digest or transaction hash can equal this, so no peer can get it signed. */
  private static final Bytes32 PURPOSE =
      Hashes.sha256("Sluice sealing key, version 1".getBytes(StandardCharsets.US_ASCII));

  private final PrivateKey secret;
  private final SealingKey key;

  public SealingKeyPair(Signer node) {
    this.secret = new PrivateKey(Hashes.sha256(node.sign(PURPOSE).toBytes()));
    this.key = new SealingKey(secret.publicKey());
  }

  public SealingKey key() {
    return key;
  }

  /** Empty unless it was sealed to this node as that kind of content, and is unchanged. */
  public Optional<ByteBuffer> open(SealingKey.Content content, Bytes sealed) {
    return Ecies.decrypt(secret, sealed.toBytes())
        .filter(plain -> plain.length > 0 && plain[0] == content.code)
        .map(plain -> ByteBuffer.wrap(plain).position(1));
  }

  /** What only this node can compute from these bytes. */
  public Bytes32 mac(byte[] input) {
    HMac mac = new HMac(new SHA256Digest());
    mac.init(new KeyParameter(secret.export().toBytes()));
    mac.update(input, 0, input.length);
    byte[] output = new byte[Bytes32.LENGTH];
    mac.doFinal(output, 0);
    return Bytes32.of(output);
  }
}
