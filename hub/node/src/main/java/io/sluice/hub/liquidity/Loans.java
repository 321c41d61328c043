package io.sluice.hub.liquidity;

import io.sluice.hub.history.OwnPayment;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LeaseTable;
import io.sluice.persistence.node.LiquidityTable;
import io.sluice.protocol.liquidity.Lease;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.liquidity.LoanTotal;
import io.sluice.protocol.liquidity.Move;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.liquidity.RefusedWithdrawals;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * The hub's moves, their totals and its leases, as they are stored. A move's end counts only once
 * the positions show it.
 */
final class Loans {
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(10);

  private final Database database;
  private final LoanTransfers transfers;
  private final Map<String, LiquidityTable.Row> moves = new LinkedHashMap<>();
  private final Map<Map.Entry<ChannelId, Address>, LoanTotal> totals;
  private final Map<String, LeaseTable.Row> leases = new HashMap<>();
  private final Map<Failed, Instant> pausedUntil = new HashMap<>();
  private final Map<Map.Entry<ChannelId, Address>, RefusedWithdrawals> refused = new HashMap<>();

  private record Failed(Map.Entry<ChannelId, Address> place, boolean deposit) {}

  /** It blocks. */
  Loans(Database database, LoanTransfers transfers, Instant now) {
    this.database = database;
    this.transfers = transfers;
    database
        .read(handle -> LiquidityTable.all(handle, now))
        .join()
        .forEach(row -> moves.put(row.id(), row));
    database
        .read(handle -> LeaseTable.running(handle, now))
        .join()
        .forEach(row -> leases.put(row.id(), row));
    totals = new HashMap<>(database.read(LiquidityTable::totals).join());
  }

  void add(Asset asset, Move move) {
    String id =
        move.isDeposit() ? "liquidity-" + UUID.randomUUID() : OwnPayment.LOAN.newId().value();
    moves.put(id, new LiquidityTable.Row(id, asset.ledger().chainId(), asset.token(), move));
  }

  CompletableFuture<?> add(LeaseTable.Row row, Instant now) {
    return database
        .write(handle -> LeaseTable.add(handle, row, now))
        .thenAccept(
            isNew -> {
              if (isNew) {
                leases.put(row.id(), row);
              }
            });
  }

  /** Sets going each pending move that is not. */
  void advance() {
    moves.values().stream().filter(row -> row.move().pending()).forEach(transfers::make);
  }

  void count(List<LoanTransfers.Ended> ended, Instant now) {
    for (LoanTransfers.Ended one : ended) {
      LiquidityTable.Row row = one.row();
      if (one.made()) {
        moves.put(row.id(), row.made());
        totals.put(row.place(), totals.getOrDefault(row.place(), LoanTotal.NONE).plus(row.move()));
      } else {
        moves.remove(row.id());
        pausedUntil.put(
            new Failed(row.place(), row.move().isDeposit()), now.plus(PAUSE_AFTER_FAILURE));
      }
      if (one.isRefusedWithdrawal()) {
        refused.put(row.place(), refusedIn(row.place()).plusOne(now));
      } else if (one.made() && !row.move().isDeposit()) {
        refused.remove(row.place());
      }
      transfers.forget(one);
    }
    moves.values().removeIf(row -> !row.move().counts(now));
    leases.values().removeIf(row -> !row.lease().until().isAfter(now));
    pausedUntil.values().removeIf(now::isAfter);
    refused.values().removeIf(one -> !one.counts(now));
  }

  /**
   * Counts all that the hub has moved in this channel as loans, since old data does not say which
   * were. A move under way is left to end first, or it would count twice.
   */
  CompletableFuture<?> countAllAsLent(Position position, Address token) {
    Map.Entry<ChannelId, Address> place = Map.entry(position.channel(), token);
    LoanTotal all = LoanTotal.allOf(position);
    if (all.equals(totals.getOrDefault(place, LoanTotal.NONE))
        || moves.values().stream()
            .anyMatch(row -> row.move().pending() && row.place().equals(place))) {
      return CompletableFuture.completedFuture(null);
    }
    return database
        .write(handle -> LiquidityTable.replace(handle, place, all))
        .thenApply(stored -> totals.put(place, stored));
  }

  boolean hasLease(String id) {
    return leases.containsKey(id);
  }

  /** Those with a move that is pending or recent. */
  List<ChannelId> channels() {
    return moves.values().stream().map(row -> row.move().channel()).toList();
  }

  /** A channel is barred while it is paused, or its party banned. */
  LiquidityFacts.OfChannel factsOf(
      Position position, Address token, LiquidityTerms terms, boolean barred) {
    Map.Entry<ChannelId, Address> place = Map.entry(position.channel(), token);
    return new LiquidityFacts.OfChannel(
        position,
        totals.getOrDefault(place, LoanTotal.NONE),
        terms,
        barred || pausedUntil.containsKey(new Failed(place, true)),
        pausedUntil.containsKey(new Failed(place, false)),
        refusedIn(place));
  }

  private RefusedWithdrawals refusedIn(Map.Entry<ChannelId, Address> place) {
    return refused.getOrDefault(place, RefusedWithdrawals.NONE);
  }

  List<Move> movesIn(Asset asset) {
    return moves.values().stream()
        .filter(
            row -> row.chainId() == asset.ledger().chainId() && row.token().equals(asset.token()))
        .map(LiquidityTable.Row::move)
        .toList();
  }

  /** The rules pass over those of another chain, as they know no such channel. */
  List<Lease> leasesIn(Address token) {
    return leases.values().stream()
        .filter(row -> row.token().equals(token))
        .map(LeaseTable.Row::lease)
        .toList();
  }
}
