package io.sluice.hub.payout;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.Settlement;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.history.SweepTable;
import io.sluice.persistence.history.SweepTable.Row;
import io.sluice.persistence.history.SweepTable.Transfer;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;

/**
 * Sends on to the beneficiary the earnings that closes and disputes have left in the node's wallet.
 * Those of many channels go together, once they are worth the gas. Each transfer is stored before
 * it is asked for, and so is made once.
 */
final class Sweeps {
  private static final CompletableFuture<Optional<String>> NO_ALARM =
      completedFuture(Optional.empty());

  private final Database database;
  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Settings settings;
  private final Set<Transfer> underWay = ConcurrentHashMap.newKeySet();
  private final Map<Target, Refusal> refusals = new ConcurrentHashMap<>();
  private volatile PayoutWaits waits = new PayoutWaits();

  private record Target(long chainId, Address token, Address recipient) {}

  private record Refusal(Instant at, String why) {}

  Sweeps(
      Database database,
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      Settings settings) {
    this.database = database;
    this.local = local;
    this.chains = chains;
    this.directory = directory;
    this.settings = settings;
  }

  Collection<String> alarms() {
    return waits.alarms();
  }

  Optional<String> whyWaiting(ChannelId channel, Address token) {
    return waits.of(channel, token);
  }

  /** One call at a time. Earnings that have no beneficiary now stay in the wallet for good. */
  CompletableFuture<Void> advance() {
    Instant now = local.now();
    refusals.values().removeIf(refusal -> now.isAfter(refusal.at().plus(Payouts.PAUSE)));
    Set<Transfer> awaited = Set.copyOf(underWay);
    return database.read(SweepTable::all).thenCompose(rows -> advance(rows, awaited));
  }

  private CompletableFuture<Void> advance(List<Row> stored, Set<Transfer> awaited) {
    Map<Transfer, List<Row>> decided = new HashMap<>();
    Map<Target, List<Row>> waiting = new HashMap<>();
    List<Row> unclaimed = new ArrayList<>();
    for (Row row : stored) {
      Optional<Address> beneficiary = termsOf(row).flatMap(PayoutTerms::beneficiary);
      if (row.transfer() != null) {
        decided.computeIfAbsent(row.transfer(), first -> new ArrayList<>()).add(row);
      } else if (beneficiary.isEmpty() || beneficiary.get().equals(local.address())) {
        unclaimed.add(row);
      } else {
        waiting
            .computeIfAbsent(targetOf(row, beneficiary.get()), first -> new ArrayList<>())
            .add(row);
      }
    }
    decided.keySet().removeAll(awaited);
    PayoutWaits found = new PayoutWaits();
    return delete(unclaimed)
        .thenRun(() -> decided.forEach(this::send))
        .thenCompose(
            sent ->
                local
                    .scheduler()
                    .inTurn(
                        waiting.entrySet(),
                        due ->
                            consider(due.getKey(), due.getValue())
                                .thenAccept(
                                    alarm ->
                                        alarm.ifPresent(
                                            why ->
                                                due.getValue()
                                                    .forEach(
                                                        row ->
                                                            found.add(
                                                                row.channel(),
                                                                row.token(),
                                                                why))))))
        .thenRun(() -> waits = found);
  }

  private CompletableFuture<?> delete(List<Row> rows) {
    return rows.isEmpty()
        ? completedFuture(0)
        : database.write(
            handle -> rows.stream().filter(row -> SweepTable.delete(handle, row)).count());
  }

  /** Gives the alarm, if it takes the operator to move them on. */
  private CompletableFuture<Optional<String>> consider(Target target, List<Row> rows) {
    PayoutTerms terms = termsOf(rows.get(0)).orElseThrow();
    Chain chain = terms.chain();
    Refusal refusal = refusals.get(target);
    if (refusal != null) {
      return completedFuture(Optional.of(terms.waits(refusal.why())));
    }
    if (!chain.config().canPay(target.recipient())) {
      return completedFuture(Optional.of(terms.waitsForBeneficiary(target.recipient())));
    }
    if (!chain.view().fresh()) {
      return NO_ALARM;
    }
    Optional<Amount> cost = terms.costOf(GasUse::transfer);
    if (cost.isEmpty()) {
      return completedFuture(Optional.of(terms.waitsForPrice()));
    }
    if (terms.rule().accepts(cost.get(), sumOf(rows))) {
      return sweepIfGasIsSpare(target, rows, terms);
    }
    return terms.rule().passesThreshold(sumOf(rows))
        ? completedFuture(Optional.of(terms.waitsForLargerSum(cost.get(), sumOf(rows))))
        : NO_ALARM;
  }

  private CompletableFuture<Optional<String>> sweepIfGasIsSpare(
      Target target, List<Row> rows, PayoutTerms terms) {
    Transfer transfer = new Transfer("sweep:" + UUID.randomUUID(), target.recipient());
    return keepsGas(terms.chain(), target.token().isZero() ? sumOf(rows) : Amount.ZERO)
        .thenCompose(
            spare -> {
              if (!spare) {
                return completedFuture(
                    Optional.of(
                        terms.waits(
                            "the wallet holds them, and has no gas to spare. Send it some")));
              }
              return database
                  .write(
                      handle ->
                          rows.stream()
                              .filter(row -> SweepTable.assign(handle, row, transfer))
                              .toList())
                  .thenCompose(
                      taken -> {
                        if (!taken.isEmpty()) {
                          send(transfer, taken);
                        }
                        return NO_ALARM;
                      });
            });
  }

  /** The outbox lets a send take the reserve, which only an operator's own should. */
  private CompletableFuture<Boolean> keepsGas(Chain chain, Amount coins) {
    Gas gas = chain.view().gas();
    BigInteger kept = gas.priceOf(2 * (gas.use().reserve() + gas.use().transfer())).units();
    return chain
        .balance(Address.ZERO, local.address())
        .thenApply(balance -> balance.compareTo(kept.add(coins.units())) >= 0);
  }

  private void send(Transfer transfer, List<Row> rows) {
    Target target = targetOf(rows.get(0), transfer.recipient());
    CompletableFuture<Bytes32> mined =
        chains
            .get(target.chainId())
            .send(transfer.key(), target.token(), sumOf(rows), target.recipient());
    underWay.add(transfer);
    local
        .background()
        .watch(
            "sweeping earnings",
            mined
                .thenCompose(hash -> database.write(handle -> record(handle, target, rows, hash)))
                .exceptionallyCompose(error -> releaseIfUnsent(transfer, target, error))
                .whenComplete((ended, error) -> underWay.remove(transfer)));
  }

  private int record(Handle handle, Target target, List<Row> rows, Bytes32 transaction) {
    for (Row row : rows) {
      if (SweepTable.delete(handle, row)) {
        SettlementTable.insert(
            handle,
            new Settlement(
                Settlement.Type.SWEEP,
                local.now(),
                target.chainId(),
                row.channel(),
                channelOf(row).counterparty(),
                row.token(),
                row.amount(),
                Amount.ZERO,
                target.recipient(),
                transaction));
      }
    }
    return rows.size();
  }

  /** Only the outbox's tables show whether it was sent, since an earlier try may have worked. */
  private CompletableFuture<Integer> releaseIfUnsent(
      Transfer transfer, Target target, Throwable error) {
    RefusedException refusal = RefusedException.certainIn(error).orElse(null);
    if (refusal == null) {
      return CompletableFuture.failedFuture(error);
    }
    refusals.put(target, new Refusal(local.now(), refusal.failure().detail()));
    return database.write(
        handle ->
            OutboxTables.isSubmitted(handle, target.chainId(), transfer.key())
                ? 0
                : SweepTable.release(handle, transfer));
  }

  private Optional<PayoutTerms> termsOf(Row row) {
    Chain chain = chains.get(channelOf(row).chainId());
    return chain
        .config()
        .asset(row.token())
        .map(asset -> new PayoutTerms(settings, chain, asset, row.channel()));
  }

  private Target targetOf(Row row, Address recipient) {
    return new Target(channelOf(row).chainId(), row.token(), recipient);
  }

  private ChannelRow channelOf(Row row) {
    return directory.get(row.channel()).row();
  }

  private static Amount sumOf(List<Row> rows) {
    return rows.stream().map(Row::amount).reduce(Amount.ZERO, Amount::plus);
  }
}
