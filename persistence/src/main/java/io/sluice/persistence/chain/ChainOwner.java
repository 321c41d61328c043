package io.sluice.persistence.chain;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;

/** The contract that a chain's stored cursor follows, and the account whose nonces are stored. */
public record ChainOwner(LedgerId ledger, Address account) {
  /** Makes this the chain's owner unless it has one, and gives the one that it has then. */
  public CompletableFuture<ChainOwner> claim(Database database) {
    return database.write(handle -> find(handle).orElseGet(() -> insert(handle)));
  }

  private Optional<ChainOwner> find(Handle handle) {
    return handle
        .select("SELECT contract, account FROM chain_owner WHERE chain_id = ?", ledger.chainId())
        .map(
            (row, context) ->
                new ChainOwner(
                    new LedgerId(ledger.chainId(), Address.of(row.getBytes(1))),
                    Address.of(row.getBytes(2))))
        .findOne();
  }

  private ChainOwner insert(Handle handle) {
    handle.execute(
        "INSERT INTO chain_owner (chain_id, contract, account) VALUES (?, ?, ?)",
        ledger.chainId(),
        ledger.contract().toBytes(),
        account.toBytes());
    return this;
  }
}
