package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.Recent;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** What the blocks that do not count yet show: secrets, which work at once, and deposits. */
final class Unconfirmed {
  private static final int SECRETS_KEPT = 65_536;

  volatile Consumer<Secret> onSecret = secret -> {};

  private final EthClient eth;
  private final LedgerLogs logs;
  private final LedgerViews views;
  private final Recent<LockHash, Secret> secrets = new Recent<>(SECRETS_KEPT);
  private Map<List<LedgerLog>, Amount> sums = Map.of();
  private volatile Map<Owner, Map<Address, Amount>> deposits = Map.of();

  private record Owner(ChannelId channel, Address party) {}

  private record Holding(Owner owner, Address asset) {}

  Unconfirmed(EthClient eth, LedgerLogs logs, LedgerViews views) {
    this.eth = eth;
    this.logs = logs;
    this.views = views;
  }

  Optional<Secret> secret(LockHash hash) {
    return secrets.get(hash);
  }

  Map<Address, Amount> deposits(ChannelId channel, Address party) {
    return Map.copyOf(deposits.getOrDefault(new Owner(channel, party), Map.of()));
  }

  void learnSecrets(List<LedgerLog> seen) {
    seen.stream()
        .flatMap(log -> log.as(LedgerLog.Revealed.class).stream())
        .map(LedgerLog.Revealed::secret)
        .filter(secret -> secrets.get(secret.hash()).isEmpty())
        .forEach(
            secret -> {
              secrets.put(secret.hash(), secret);
              onSecret.accept(secret);
            });
  }

  void read(Block confirmed, Block head) {
    long expected =
        head.number() <= confirmed.number() ? 0 : views.logCount(head) - views.logCount(confirmed);
    List<LedgerLog> seen =
        expected == 0 ? List.of() : logs.between(confirmed.number() + 1, head.number());
    learnSecrets(seen);
    if (seen.size() != expected) {
      throw eth.distrust("left out a log of a block that is not confirmed yet");
    }
    sumDeposits(seen, confirmed, head);
  }

  /** A sum is asked for once, and kept for as long as the same logs are unconfirmed. */
  private void sumDeposits(List<LedgerLog> seen, Block confirmed, Block head) {
    Map<Holding, List<LedgerLog>> byHolding = new HashMap<>();
    for (LedgerLog log : seen) {
      deposit(log)
          .map(it -> new Holding(new Owner(it.channel(), it.party()), it.asset()))
          .ifPresent(it -> byHolding.computeIfAbsent(it, key -> new ArrayList<>()).add(log));
    }
    Map<List<LedgerLog>, Amount> newSums = new HashMap<>();
    Map<Owner, Map<Address, Amount>> byOwner = new HashMap<>();
    byHolding.forEach(
        (holding, its) -> {
          Amount sum = sums.get(its);
          if (sum == null) {
            ChainEvent.Deposited last = deposit(its.get(its.size() - 1)).orElseThrow();
            sum = views.depositedBetween(confirmed, head, last);
          }
          newSums.put(its, sum);
          byOwner
              .computeIfAbsent(holding.owner(), key -> new HashMap<>())
              .put(holding.asset(), sum);
        });
    sums = newSums;
    deposits = byOwner;
  }

  private static Optional<ChainEvent.Deposited> deposit(LedgerLog log) {
    return log.content() instanceof LedgerLog.Event whole
            && whole.event() instanceof ChainEvent.Deposited deposit
        ? Optional.of(deposit)
        : Optional.empty();
  }
}
