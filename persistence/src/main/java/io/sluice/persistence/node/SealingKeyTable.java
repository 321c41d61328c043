package io.sluice.persistence.node;

import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.value.Bytes;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The sealing keys of a hub's peers. */
public final class SealingKeyTable {
  private SealingKeyTable() {}

  public static List<SignedSealingKey> all(Handle handle) {
    return handle
        .select("SELECT signed_key FROM sealing_key")
        .map((row, context) -> SignedSealingKey.parseStored(Bytes.of(row.getBytes(1))))
        .list();
  }

  public static SignedSealingKey save(Handle handle, SignedSealingKey key) {
    handle.execute("DELETE FROM sealing_key WHERE node = ?", (Object) key.node().toBytes());
    handle.execute(
        "INSERT INTO sealing_key (node, signed_key) VALUES (?, ?)",
        key.node().toBytes(),
        key.toBytes().toBytes());
    return key;
  }
}
