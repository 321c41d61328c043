package io.sluice.hub.payout;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.chain.CreditTable.Unclaimed;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.rules.Claiming;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Claims, for their owners, the payouts of the node's channels that the ledger kept as credits. A
 * credit gets one transaction, and only after a trial shows that its owner would take it.
 */
public final class Credits implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Credits.class);
  private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(2);
  private static final Duration LONGEST_PAUSE = Duration.ofDays(1);
  private static final CompletableFuture<Void> DONE = completedFuture(null);

  private final LocalNode local;
  private final Chains chains;
  private final Database database;
  private final Map<Unclaimed, Instant> nextLook = new ConcurrentHashMap<>();
  private final Set<Account> underWay = ConcurrentHashMap.newKeySet();
  private final Queue<Instant> forOthers = new ConcurrentLinkedQueue<>();
  private final Cancellable ticker;

  /** The ledger adds up an owner's credits in an asset, and one claim pays them all. */
  private record Account(long chainId, Address owner, Address token) {
    static Account of(Unclaimed credit) {
      return new Account(
          credit.chainId(), credit.transfer().recipient(), credit.transfer().token());
    }
  }

  /** It blocks. */
  public Credits(LocalNode local, Chains chains, Database database) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    database.read(CreditTable::unclaimed).join().stream()
        .filter(credit -> chains.all().stream().anyMatch(chain -> isOn(chain, credit)))
        .forEach(credit -> nextLook.put(credit, Instant.EPOCH));
    this.ticker = local.scheduler().repeat("claiming credits", Duration.ofSeconds(1), this::onTick);
  }

  /** Stores what a chain's watcher has found. One that is delivered again is not claimed again. */
  public CompletableFuture<?> add(long chainId, List<CreditTable.Transfer> transfers) {
    if (transfers.isEmpty()) {
      return DONE;
    }
    Instant now = Instant.ofEpochSecond(local.now().getEpochSecond());
    List<Unclaimed> found =
        transfers.stream().map(one -> new Unclaimed(chainId, one, now)).toList();
    return database
        .write(handle -> found.stream().filter(credit -> CreditTable.add(handle, credit)).toList())
        .thenAccept(added -> added.forEach(credit -> nextLook.put(credit, now)));
  }

  @Override
  public void close() {
    ticker.close();
  }

  private CompletableFuture<?> onTick() {
    Instant now = local.now();
    forOthers.removeIf(claimed -> claimed.plus(Duration.ofDays(1)).isBefore(now));
    List<Unclaimed> due =
        nextLook.entrySet().stream()
            .filter(entry -> !entry.getValue().isAfter(now))
            .map(Map.Entry::getKey)
            .toList();
    return due.isEmpty() ? DONE : local.scheduler().inTurn(due, credit -> look(credit, now));
  }

  private CompletableFuture<?> look(Unclaimed credit, Instant now) {
    Account account = Account.of(credit);
    Chain chain = chains.get(credit.chainId());
    ChainView view = chain.view();
    if (!view.fresh() || !view.hasGas() || underWay.contains(account)) {
      return DONE;
    }
    // The pause doubles, so a credit that stays refused costs few requests.
    Duration age = Duration.between(credit.since(), now);
    Duration pause =
        Collections.min(List.of(LONGEST_PAUSE, Collections.max(List.of(SHORTEST_PAUSE, age))));
    if (nextLook.replace(credit, now.plus(pause)) == null) {
      return DONE;
    }
    List<Unclaimed> all =
        nextLook.keySet().stream().filter(other -> Account.of(other).equals(account)).toList();
    Amount sum =
        all.stream().map(one -> one.transfer().amount()).reduce(Amount.ZERO, Credits::plus);
    return database
        .read(handle -> CreditTable.isSettlement(handle, credit.transfer()))
        .thenCompose(
            settlement -> {
              Claiming rule =
                  new Claiming(
                      settlement || account.owner().equals(local.address()),
                      local.hub(),
                      age,
                      forOthers.size());
              long gas =
                  rule.mostGas(
                      account.token(),
                      sum,
                      chain.config().assetRules(),
                      chain.config().timing(),
                      view);
              return (gas > 0 ? claimIfTaken(chain, all, gas, rule.ours()) : DONE)
                  .thenCompose(looked -> rule.givesUp() ? forget(List.of(credit)) : DONE);
            });
  }

  private CompletableFuture<Void> claimIfTaken(
      Chain chain, List<Unclaimed> credits, long gas, boolean ours) {
    Account account = Account.of(credits.get(0));
    return chain
        .credit(account.token(), account.owner())
        .thenCompose(
            kept ->
                kept.signum() == 0
                    ? forget(credits)
                    : chain
                        .isRefused(account.token(), Amount.clamped(kept), account.owner())
                        .thenAccept(
                            refused -> {
                              if (!refused) {
                                claim(chain, credits, gas, ours);
                              }
                            }));
  }

  /** A claim that fails after its trial has passed could fail so again, and is left to the user. */
  private void claim(Chain chain, List<Unclaimed> credits, long gas, boolean ours) {
    Account account = Account.of(credits.get(0));
    String key =
        "credit:%s:%s:%s"
            .formatted(
                credits.stream()
                    .map(credit -> credit.transfer().transaction().toString())
                    .sorted()
                    .findFirst()
                    .orElseThrow(),
                account.owner(),
                account.token());
    LOG.info("Claiming a credit of {} for {}", account.token(), account.owner());
    underWay.add(account);
    if (!ours) {
      forOthers.add(local.now());
    }
    local
        .background()
        .watch(
            "claiming a credit",
            chain
                .claim(key, account.token(), account.owner(), account.owner(), gas)
                .thenCompose(mined -> forget(credits))
                .exceptionallyCompose(error -> forgetIfFailed(credits, error))
                .whenComplete((ended, error) -> underWay.remove(account)));
  }

  private CompletableFuture<Void> forgetIfFailed(List<Unclaimed> credits, Throwable error) {
    RefusedException refusal = RefusedException.in(error).orElse(null);
    if (refusal == null || refusal.reason() != Reason.TRANSACTION_FAILED) {
      return CompletableFuture.failedFuture(error);
    }
    LOG.warn(
        "The credit of {} stays in the ledger, for `sluice wallet claim`: {}",
        Account.of(credits.get(0)).owner(),
        refusal.failure().detail());
    return forget(credits);
  }

  private CompletableFuture<Void> forget(List<Unclaimed> credits) {
    return database
        .write(handle -> credits.stream().mapToInt(one -> CreditTable.leave(handle, one)).sum())
        .thenRun(() -> credits.forEach(nextLook::remove));
  }

  private static boolean isOn(Chain chain, Unclaimed credit) {
    return chain.config().ledger().chainId() == credit.chainId();
  }

  private static Amount plus(Amount one, Amount other) {
    return Amount.clamped(one.units().add(other.units()));
  }
}
