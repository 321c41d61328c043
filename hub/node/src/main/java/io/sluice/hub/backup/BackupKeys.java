package io.sluice.hub.backup;

import io.sluice.persistence.backup.BackupKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.charset.StandardCharsets;

/** Derives the key of a node's backups from its own, so that there is no second secret to keep. */
final class BackupKeys {
  /** No EIP-712 digest or transaction hash can equal this, so no peer can get it signed. */
  private static final Bytes32 PURPOSE =
      Hashes.sha256("Sluice backup key, version 1".getBytes(StandardCharsets.US_ASCII));

  private BackupKeys() {}

  static BackupKey of(Signer signer) {
    return new BackupKey(secretOf(signer).toBytes());
  }

  /** Signatures are deterministic (RFC 6979), and this one never leaves the process. */
  static Bytes32 secretOf(Signer signer) {
    return Hashes.sha256(signer.sign(PURPOSE).toBytes());
  }
}
