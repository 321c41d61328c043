package io.sluice.hub.chain.watcher;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the unconfirmed blocks for secrets, which can be used at once, and for deposits. */
final class UnconfirmedLogs {
  private static final int SECRETS_KEPT = 65_536;

  private final EthClient eth;
  private final LedgerLogs logs;
  private final LedgerViews views;

  /** Strangers' secrets too, since a lock with the same hash may come later. */
  private final LRUMap<LockHash, Secret> secrets = new LRUMap<>(0, SECRETS_KEPT);

  /** The deposit logs of followed channels, oldest first. */
  private volatile List<LedgerLog> deposits = List.of();

  private @Nullable Checkpoint readTo;

  /** A block, and how many logs the ledger had written by its end. */
  private record Checkpoint(Block block, long logCount) {}

  UnconfirmedLogs(EthClient eth, LedgerLogs logs, LedgerViews views) {
    this.eth = eth;
    this.logs = logs;
    this.views = views;
  }

  Optional<Secret> secret(LockHash hash) {
    return Optional.ofNullable(secrets.get(hash));
  }

  /** By asset, how far the party's newest total is above what its channel has counted. */
  Map<Address, Amount> deposits(ChannelId channel, Address party, OnChain counted) {
    Map<Address, Amount> above = new HashMap<>();
    deposits.stream()
        .flatMap(log -> deposit(log).stream())
        .filter(deposit -> deposit.channel().equals(channel) && deposit.party().equals(party))
        .forEach(
            deposit -> {
              Amount known = counted.deposited(party, deposit.asset());
              if (deposit.total().exceeds(known)) {
                above.put(deposit.asset(), deposit.total().minus(known));
              }
            });
    return above;
  }

  void learnSecrets(List<LedgerLog> seen, ChainListener listener) {
    seen.stream()
        .flatMap(log -> log.as(LedgerLog.Revealed.class).stream())
        .map(LedgerLog.Revealed::secret)
        .filter(secret -> secrets.get(secret.hash()) == null)
        .forEach(
            secret -> {
              secrets.put(secret.hash(), secret);
              listener.revealed(secret);
            });
  }

  /** Reads each block once, however many confirmations it waits for, unless the chain forks. */
  void read(Block confirmed, Block head, ChainListener listener) {
    if (head.number() <= confirmed.number() || views.logCount(head) == views.logCount(confirmed)) {
      deposits = List.of();
      readTo = null;
      return;
    }
    Checkpoint from =
        readTo != null && isBetween(readTo.block(), confirmed, head)
            ? readTo
            : new Checkpoint(confirmed, views.logCount(confirmed));
    Checkpoint to = new Checkpoint(head, views.logCount(head));
    long expected = to.logCount() - from.logCount();
    List<LedgerLog> seen =
        expected == 0 ? List.of() : logs.between(from.block().number() + 1, head.number());
    learnSecrets(seen, listener);
    if (seen.size() != expected) {
      readTo = null;
      throw eth.distrust("left out a log of a block that is not confirmed yet");
    }
    deposits =
        Stream.concat(
                deposits.stream()
                    .filter(log -> log.blockNumber() > confirmed.number())
                    .filter(log -> log.blockNumber() <= from.block().number()),
                seen.stream()
                    .filter(
                        log ->
                            deposit(log).filter(it -> listener.follows(it.channel())).isPresent()))
            .toList();
    readTo = to;
  }

  /** Whether the block is still unconfirmed, and on the chain that leads to the head. */
  private boolean isBetween(Block block, Block confirmed, Block head) {
    return block.number() > confirmed.number()
        && block.number() <= head.number()
        && eth.hashAt(block.number(), head).equals(block.hash());
  }

  private static Optional<ChainEvent.Deposited> deposit(LedgerLog log) {
    return log.content() instanceof LedgerLog.Event whole
            && whole.event() instanceof ChainEvent.Deposited deposit
        ? Optional.of(deposit)
        : Optional.empty();
  }
}
