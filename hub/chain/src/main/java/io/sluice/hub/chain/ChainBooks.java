package io.sluice.hub.chain;

import io.sluice.hub.chain.ledger.DepositReceipts;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.watcher.Watcher;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.persistence.chain.Cursor;
import io.sluice.protocol.books.ReceiptCheck;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What the books need to know of one chain. No method blocks. */
public final class ChainBooks {
  private final Supplier<ChainConfig> config;
  private final EthClient eth;
  private final ReadPool reads;
  private final Watcher watcher;
  private final Address wallet;
  private final DepositReceipts receipts;

  /**
   * The wallet at one block.
   *
   * @param logCount how many logs the ledger had written by then
   * @param nonce how many of the wallet's transactions were mined
   */
  public record Reading(
      long logCount,
      long nonce,
      Map<Address, BigInteger> balances,
      Map<Address, BigInteger> credits) {}

  ChainBooks(
      Supplier<ChainConfig> config,
      EthClient eth,
      ReadPool reads,
      Watcher watcher,
      Address wallet) {
    this.config = config;
    this.eth = eth;
    this.reads = reads;
    this.watcher = watcher;
    this.wallet = wallet;
    this.receipts = new DepositReceipts(config.get().ledger().contract(), wallet);
  }

  /** At the newest block, since a provider may lack the state of a confirmed one. */
  public CompletableFuture<Reading> readWallet() {
    return reads.run(
        () -> {
          long counted = watcher.storedNumber();
          Block head = eth.head();
          if (head.number() < counted) {
            throw eth.distrust("is behind the blocks that this node has read");
          }
          ChainConfig chain = config.get();
          LedgerViews views = new LedgerViews(eth, chain);
          Map<Address, BigInteger> balances = new HashMap<>();
          Map<Address, BigInteger> credits = new HashMap<>();
          balances.put(Address.ZERO, eth.balance(wallet, head));
          for (AssetConfig asset : chain.assets()) {
            balances.computeIfAbsent(
                asset.token(), token -> new TokenContracts(eth).balance(token, wallet, head));
            credits.put(asset.token(), views.credit(asset.token(), wallet, head));
          }
          return new Reading(views.logCount(head), eth.nonce(wallet, head), balances, credits);
        });
  }

  /** Empty if the provider has no receipt of the transaction. */
  public CompletableFuture<Optional<ReceiptCheck.Finding>> examine(ReceiptCheck check) {
    Bytes32 transaction = Objects.requireNonNull(check.occasion().transaction());
    return reads.run(() -> eth.receiptLogs(transaction).map(logs -> receipts.read(logs, check)));
  }

  /** How many of the ledger's logs the node has dealt with. */
  public long storedLogs() {
    return watcher.place().counted().map(Cursor::logCount).orElse(0L);
  }
}
