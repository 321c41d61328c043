package io.sluice.hub.payout;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.time.Faults;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.Settlement;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.history.SweepTable;
import io.sluice.persistence.history.SweepTable.Row;
import io.sluice.persistence.history.SweepTable.Transfer;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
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
  /** A token's transfer to a new holder, or the coin's to a wallet contract. */
  private static final long TRANSFER_GAS = 65_000;

  private final Database database;
  private final ChannelServices services;
  private final Set<Transfer> underWay = ConcurrentHashMap.newKeySet();
  private final Map<Target, Refusal> refusals = new ConcurrentHashMap<>();
  private volatile List<String> alarms = List.of();

  private record Target(long chainId, Address token, Address recipient) {}

  private record Refusal(Instant at, String why) {}

  Sweeps(Database database, ChannelServices services) {
    this.database = database;
    this.services = services;
  }

  List<String> alarms() {
    return alarms;
  }

  /** It blocks. Earnings that have no beneficiary now stay in the wallet for good. */
  void advance() {
    Instant now = services.clock().instant();
    refusals.values().removeIf(refusal -> now.isAfter(refusal.at().plus(Payouts.PAUSE)));
    Set<Transfer> awaited = Set.copyOf(underWay);
    Map<Transfer, List<Row>> decided = new HashMap<>();
    Map<Target, List<Row>> waiting = new HashMap<>();
    List<Row> unclaimed = new ArrayList<>();
    for (Row row : database.read(SweepTable::all).join()) {
      Optional<Address> beneficiary = termsOf(row).flatMap(PayoutTerms::beneficiary);
      if (row.transfer() != null) {
        decided.computeIfAbsent(row.transfer(), first -> new ArrayList<>()).add(row);
      } else if (beneficiary.isEmpty() || beneficiary.get().equals(services.signer().address())) {
        unclaimed.add(row);
      } else {
        waiting
            .computeIfAbsent(targetOf(row, beneficiary.get()), first -> new ArrayList<>())
            .add(row);
      }
    }
    if (!unclaimed.isEmpty()) {
      database
          .write(handle -> unclaimed.stream().filter(row -> SweepTable.delete(handle, row)).count())
          .join();
    }
    decided.keySet().removeAll(awaited);
    decided.forEach(this::send);
    List<String> found = new ArrayList<>();
    waiting.forEach((target, rows) -> consider(target, rows).ifPresent(found::add));
    alarms = List.copyOf(found);
  }

  /** Gives the alarm, if it takes the operator to move them on. */
  private Optional<String> consider(Target target, List<Row> rows) {
    PayoutTerms terms = termsOf(rows.get(0)).orElseThrow();
    Chain chain = terms.chain();
    Refusal refusal = refusals.get(target);
    if (refusal != null) {
      return Optional.of(terms.waits(refusal.why()));
    }
    if (!chain.config().canPay(target.recipient())) {
      return Optional.of(terms.waitsForBeneficiary(target.recipient()));
    }
    if (!chain.view().fresh()) {
      return Optional.empty();
    }
    Optional<Amount> cost = terms.costOf(TRANSFER_GAS);
    if (cost.isEmpty()) {
      return Optional.of(terms.waitsForPrice());
    }
    if (!terms.rule().accepts(cost.get(), sumOf(rows))) {
      return Optional.empty();
    }
    if (!keepsGas(chain, target.token().isZero() ? sumOf(rows) : Amount.ZERO)) {
      return Optional.of(terms.waits("the wallet holds them, and has no gas to spare"));
    }
    Transfer transfer = new Transfer("sweep:" + UUID.randomUUID(), target.recipient());
    List<Row> taken =
        database
            .write(
                handle ->
                    rows.stream().filter(row -> SweepTable.assign(handle, row, transfer)).toList())
            .join();
    if (!taken.isEmpty()) {
      send(transfer, taken);
    }
    return Optional.empty();
  }

  /** The outbox lets a send take the reserve, which only an operator's own should. */
  private boolean keepsGas(Chain chain, Amount coins) {
    BigInteger reserve =
        chain.gasPrice().join().multiply(BigInteger.valueOf(2 * (Gas.RESERVE + TRANSFER_GAS)));
    BigInteger balance = chain.balance(Address.ZERO, services.signer().address()).join();
    return balance.compareTo(reserve.add(coins.units())) >= 0;
  }

  private void send(Transfer transfer, List<Row> rows) {
    Target target = targetOf(rows.get(0), transfer.recipient());
    CompletableFuture<Bytes32> mined =
        services
            .chains()
            .get(target.chainId())
            .send(transfer.key(), target.token(), sumOf(rows), target.recipient());
    underWay.add(transfer);
    Faults.log(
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
                services.clock().instant(),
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

  /** The outbox's tables have the last word, as a refusal says nothing of an earlier try. */
  private CompletableFuture<Integer> releaseIfUnsent(
      Transfer transfer, Target target, Throwable error) {
    RefusedException refusal = RefusedException.certainIn(error).orElse(null);
    if (refusal == null) {
      return CompletableFuture.failedFuture(error);
    }
    refusals.put(target, new Refusal(services.clock().instant(), refusal.failure().detail()));
    return database.write(
        handle ->
            OutboxTables.isSubmitted(handle, target.chainId(), transfer.key())
                ? 0
                : SweepTable.release(handle, transfer));
  }

  private Optional<PayoutTerms> termsOf(Row row) {
    Chain chain = services.chains().get(channelOf(row).chainId());
    return chain
        .config()
        .asset(row.token())
        .map(asset -> new PayoutTerms(services.settings(), chain, asset, row.channel()));
  }

  private Target targetOf(Row row, Address recipient) {
    return new Target(channelOf(row).chainId(), row.token(), recipient);
  }

  private ChannelRow channelOf(Row row) {
    return services.directory().get(row.channel()).row();
  }

  private static Amount sumOf(List<Row> rows) {
    return rows.stream().map(Row::amount).reduce(Amount.ZERO, Amount::plus);
  }
}
