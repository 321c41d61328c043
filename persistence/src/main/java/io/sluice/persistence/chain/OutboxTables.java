package io.sluice.persistence.chain;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** The outbox of one chain. Each change is atomic. */
public final class OutboxTables {
  private static final String SELECT_CALL =
      """
      SELECT chain_id, call_key, ordering, purpose, target, calldata, asset, amount, deadline,
        most_gas
      FROM outbox_call
      """;
  private static final String SELECT_TRANSACTION =
      "SELECT chain_id, nonce, attempt, call_key, after_block, signed FROM outbox_transaction";

  private final Database database;
  private final long chainId;

  /**
   * What is not confirmed yet, oldest first.
   *
   * @param usedNonces every nonce below this one is known to be confirmed
   */
  public record Pending(
      List<OutboxCall> calls, List<OutboxTransaction> transactions, long usedNonces) {}

  public OutboxTables(Database database, long chainId) {
    this.database = database;
    this.chainId = chainId;
  }

  /**
   * For a restored database. A deposit that was pending may have been made since, and must not be
   * made again. What protects funds is asked for afresh by the channels.
   */
  public static void forgetPending(Handle handle) {
    handle.execute("DELETE FROM outbox_transaction");
    handle.execute("DELETE FROM outbox_call");
  }

  /** Whether a transaction with a lower nonce is still to be confirmed. */
  public static boolean hasNonceBelow(Handle handle, long chainId, long nonce) {
    return handle
        .select("SELECT 1 FROM outbox_transaction WHERE chain_id = ? AND nonce < ?", chainId, nonce)
        .mapTo(int.class)
        .findFirst()
        .isPresent();
  }

  public static boolean isPending(Handle handle, long chainId, String key) {
    return has(handle, "outbox_call", chainId, key);
  }

  public static boolean isConfirmed(Handle handle, long chainId, String key) {
    return has(handle, "outbox_confirmed", chainId, key);
  }

  /** Whether it is pending or confirmed. */
  public static boolean isSubmitted(Handle handle, long chainId, String key) {
    return isPending(handle, chainId, key) || isConfirmed(handle, chainId, key);
  }

  public CompletableFuture<Pending> load() {
    return database.read(
        handle -> new Pending(calls(handle), transactions(handle), usedNonces(handle)));
  }

  /** The transaction hashes of those of the keys that are confirmed. */
  public CompletableFuture<Map<String, Bytes32>> findConfirmed(List<String> keys) {
    return database.read(
        handle -> {
          Map<String, Bytes32> found = new HashMap<>();
          for (String key : keys) {
            handle
                .select(
                    "SELECT transaction_hash FROM outbox_confirmed"
                        + " WHERE chain_id = ? AND call_key = ?",
                    chainId,
                    key)
                .mapTo(byte[].class)
                .findOne()
                .ifPresent(hash -> found.put(key, Bytes32.of(hash)));
          }
          return found;
        });
  }

  /** Those of the keys that were confirmed before a reorg, which may have dropped them. */
  public CompletableFuture<Set<String>> findDoubted(Set<String> keys) {
    return database.read(
        handle ->
            keys.stream()
                .filter(
                    key ->
                        handle
                            .select(
                                "SELECT 1 FROM outbox_confirmed"
                                    + " WHERE chain_id = ? AND call_key = ? AND doubted",
                                chainId,
                                key)
                            .mapTo(int.class)
                            .findOne()
                            .isPresent())
                .collect(Collectors.toSet()));
  }

  public CompletableFuture<?> doubtConfirmed() {
    return change(
        handle ->
            handle.execute(
                "UPDATE outbox_confirmed SET doubted = TRUE WHERE chain_id = ? AND NOT doubted",
                chainId));
  }

  /** A call takes the place of a doubted one with its key. */
  public CompletableFuture<?> addCalls(List<OutboxCall> calls) {
    return change(handle -> calls.forEach(call -> insert(handle, call)));
  }

  /** The primary key keeps a second writer from signing for the same nonce unnoticed. */
  public CompletableFuture<?> addTransaction(OutboxTransaction transaction) {
    return change(
        handle ->
            handle
                .createUpdate(
                    "INSERT INTO outbox_transaction"
                        + " (chain_id, nonce, attempt, call_key, after_block, signed)"
                        + " VALUES (?, ?, ?, ?, ?, ?)")
                .bind(0, chainId)
                .bind(1, transaction.nonce())
                .bind(2, transaction.attempt())
                .bind(3, transaction.callKey())
                .bind(4, transaction.afterBlock())
                .bind(5, transaction.signed().toBytes())
                .execute());
  }

  /** The call succeeded under this nonce. */
  public CompletableFuture<?> confirm(long nonce, String key, Bytes32 transaction) {
    return change(
        handle -> {
          deleteNonce(handle, nonce);
          deleteCall(handle, key);
          handle.execute(
              "INSERT INTO outbox_confirmed (chain_id, call_key, nonce, transaction_hash)"
                  + " VALUES (?, ?, ?, ?)",
              chainId,
              key,
              nonce,
              transaction.toBytes());
        });
  }

  /** The nonce is used up and no call succeeded under it. The calls named have failed with it. */
  public CompletableFuture<?> release(long nonce, List<String> failedKeys) {
    return change(
        handle -> {
          deleteNonce(handle, nonce);
          failedKeys.forEach(key -> deleteCall(handle, key));
        });
  }

  public CompletableFuture<?> dropCall(String key) {
    return change(handle -> deleteCall(handle, key));
  }

  private CompletableFuture<?> change(Consumer<Handle> changes) {
    return database.write(
        handle -> {
          changes.accept(handle);
          return true;
        });
  }

  private void insert(Handle handle, OutboxCall call) {
    handle.execute(
        "DELETE FROM outbox_confirmed WHERE chain_id = ? AND call_key = ? AND doubted",
        chainId,
        call.key());
    Instant deadline = call.deadline();
    Long deadlineSeconds = deadline == null ? null : deadline.getEpochSecond();
    handle
        .createUpdate(
            "INSERT INTO outbox_call"
                + " (chain_id, call_key, purpose, target, calldata, asset, amount, deadline,"
                + " most_gas) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")
        .bind(0, chainId)
        .bind(1, call.key())
        .bind(2, call.purpose().name())
        .bind(3, call.target().toBytes())
        .bind(4, call.data().toBytes())
        .bind(5, call.asset().toBytes())
        .bind(6, call.amount().toBytes())
        .bind(7, deadlineSeconds)
        .bind(8, call.mostGas())
        .execute();
  }

  private void deleteCall(Handle handle, String key) {
    handle.execute("DELETE FROM outbox_call WHERE chain_id = ? AND call_key = ?", chainId, key);
  }

  private void deleteNonce(Handle handle, long nonce) {
    handle.execute(
        "DELETE FROM outbox_transaction WHERE chain_id = ? AND nonce = ?", chainId, nonce);
  }

  private List<OutboxCall> calls(Handle handle) {
    return handle
        .select(SELECT_CALL + " WHERE chain_id = ? ORDER BY ordering", chainId)
        .map((row, context) -> readCall(row))
        .list();
  }

  private static OutboxCall readCall(ResultSet row) throws SQLException {
    Long deadline = row.getObject("deadline", Long.class);
    return new OutboxCall(
        row.getString("call_key"),
        OutboxCall.Purpose.valueOf(row.getString("purpose")),
        Address.of(row.getBytes("target")),
        Bytes.of(row.getBytes("calldata")),
        Address.of(row.getBytes("asset")),
        Amount.fromBytes(row.getBytes("amount")),
        deadline == null ? null : Instant.ofEpochSecond(deadline),
        row.getObject("most_gas", Long.class));
  }

  private List<OutboxTransaction> transactions(Handle handle) {
    return handle
        .select(SELECT_TRANSACTION + " WHERE chain_id = ? ORDER BY nonce, attempt", chainId)
        .map(
            (row, context) ->
                new OutboxTransaction(
                    row.getLong("nonce"),
                    row.getInt("attempt"),
                    row.getString("call_key"),
                    row.getLong("after_block"),
                    Bytes.of(row.getBytes("signed"))))
        .list();
  }

  private long usedNonces(Handle handle) {
    return handle
        .select(
            "SELECT COALESCE(MAX(nonce) + 1, 0) FROM outbox_confirmed WHERE chain_id = ?", chainId)
        .mapTo(long.class)
        .one();
  }

  private static boolean has(Handle handle, String table, long chainId, String key) {
    return handle
        .select("SELECT 1 FROM " + table + " WHERE chain_id = ? AND call_key = ?", chainId, key)
        .mapTo(int.class)
        .findOne()
        .isPresent();
  }
}
