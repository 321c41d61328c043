package io.sluice.persistence.node;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.LostTime;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/** Ties a database to one key and its ledgers, and counts its restores. */
public final class NodeTable {
  private NodeTable() {}

  /**
   * What a node must know of its database's past.
   *
   * @param searched whether the chains have been searched for channels since it was made or
   *     restored
   * @param searchPassedBlocks whether that search must cover blocks that the watcher has passed
   */
  public record Past(
      long restores,
      LostTime lostTime,
      String invoiceSalt,
      boolean searched,
      boolean searchPassedBlocks) {}

  /** Claims a new database, and refuses one that belongs to another key or ledger. */
  public static Past claim(Handle handle, Address self, List<LedgerId> ledgers) {
    claimKey(handle, self);
    requireNamed(ledgers(handle), ledgers);
    ledgers.forEach(ledger -> claimLedger(handle, self, ledger));
    return past(handle);
  }

  public static Past past(Handle handle) {
    return handle
        .select(
            "SELECT restores, lost_until, invoice_salt, searched, search_passed_blocks FROM node")
        .map(
            (row, context) ->
                new Past(
                    row.getLong(1),
                    new LostTime(Instant.ofEpochMilli(row.getLong(2))),
                    row.getString(3),
                    row.getBoolean(4),
                    row.getBoolean(5)))
        .one();
  }

  /** What this database shares with its backups, and with no other. */
  public static String lineage(Handle handle) {
    return handle.select("SELECT lineage FROM node").mapTo(String.class).one();
  }

  /** It does nothing if the node has lost data again since the search began. */
  public static int markSearched(Handle handle, long restores) {
    return handle.execute(
        "UPDATE node SET searched = TRUE, search_passed_blocks = FALSE WHERE restores = ?",
        restores);
  }

  /** Freezes every channel, each as it is next loaded. */
  public static int markRestored(Handle handle) {
    handle.execute("UPDATE channel SET frozen = NOT closed");
    return handle.execute(
        "UPDATE node SET restores = restores + 1, searched = FALSE, lost_until = -1");
  }

  /** Follows {@link #markRestored} for a node that was running on the old data. */
  public static int markNoticedLate(Handle handle, long restores) {
    return handle.execute("UPDATE node SET restores = ?, search_passed_blocks = TRUE", restores);
  }

  /**
   * Stores when the lost time ended. The running node calls this, since only it has the clock that
   * its chains go by.
   */
  public static int endLostTime(Handle handle, Instant now) {
    return handle.execute(
        "UPDATE node SET lost_until = ? WHERE lost_until < 0", now.toEpochMilli());
  }

  public static int beginWithLostTime(Handle handle, Instant until) {
    return handle.execute(
        "UPDATE node SET lost_until = ? WHERE lost_until = 0", until.toEpochMilli());
  }

  public static int renewInvoiceSalt(Handle handle) {
    return handle.execute("UPDATE node SET invoice_salt = ?", UUID.randomUUID().toString());
  }

  /**
   * As {@link #claim}, for one chain, whatever other chains the database has.
   *
   * @return whether the ledger is new to the database
   */
  public static boolean claimLedger(Handle handle, Address self, LedgerId ledger) {
    claimKey(handle, self);
    List<LedgerId> onItsChain =
        ledgers(handle).stream().filter(stored -> stored.chainId() == ledger.chainId()).toList();
    requireNamed(onItsChain, List.of(ledger));
    if (onItsChain.isEmpty()) {
      handle.execute(
          "INSERT INTO node_ledger VALUES (?, ?) ON CONFLICT DO NOTHING",
          ledger.chainId(),
          ledger.contract().toBytes());
      handle.execute("UPDATE node SET searched = FALSE");
    }
    return onItsChain.isEmpty();
  }

  private static void claimKey(Handle handle, Address self) {
    Optional<Address> owner =
        handle.select("SELECT address FROM node").mapTo(byte[].class).findOne().map(Address::of);
    if (owner.isEmpty()) {
      handle.execute(
          "INSERT INTO node (address, restores, searched, lineage) VALUES (?, 0, FALSE, ?) ON CONFLICT DO NOTHING",
          self.toBytes(),
          UUID.randomUUID().toString());
    } else if (!owner.get().equals(self)) {
      throw Reason.STORAGE_FAILED.exception(
          "the database belongs to the key of " + owner.get() + ", not of " + self);
    }
  }

  private static List<LedgerId> ledgers(Handle handle) {
    return handle
        .select("SELECT chain_id, contract FROM node_ledger")
        .map((row, context) -> new LedgerId(row.getLong(1), Address.of(row.getBytes(2))))
        .list();
  }

  private static void requireNamed(List<LedgerId> known, List<LedgerId> configured) {
    for (LedgerId stored : known) {
      if (!configured.contains(stored)) {
        throw Reason.CHAIN_MISMATCH.exception(
            "the database belongs to the ledger %s on chain %d, which the configuration does not name"
                .formatted(stored.contract(), stored.chainId()));
      }
    }
  }
}
