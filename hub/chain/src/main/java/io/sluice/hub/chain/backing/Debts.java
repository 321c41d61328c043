package io.sluice.hub.chain.backing;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.persistence.chain.DebtTables;
import io.sluice.persistence.chain.DebtTables.Debt;
import io.sluice.persistence.chain.DebtTables.Kind;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Adds up what the ledger owes in a token. The contract keeps no such sum, but logs each change.
 */
final class Debts {
  private Debts() {}

  /** How one log changes the debt in its asset. */
  private record Change(Address asset, Function<DebtTables, BigInteger> amount) {}

  static boolean moves(LedgerLog log, Address token) {
    return changeOf(log).filter(change -> change.asset().equals(token)).isPresent();
  }

  /** Counts those of the logs that are new to the tables, so a repeat changes nothing. */
  static Debt count(DebtTables tables, List<LedgerLog> logs) {
    Debt before = tables.load();
    Debt debt = before;
    for (LedgerLog log : logs) {
      if (log.number() > debt.logCount()) {
        BigInteger more =
            changeOf(log)
                .filter(change -> change.asset().equals(tables.token()))
                .map(change -> change.amount().apply(tables))
                .orElse(BigInteger.ZERO);
        debt = new Debt(debt.owed().add(more), log.number(), log.blockNumber(), debt.unbacked());
      }
    }
    return debt.equals(before) ? before : tables.save(debt);
  }

  private static Optional<Change> changeOf(LedgerLog log) {
    if (log.content() instanceof LedgerLog.Credited kept) {
      return change(kept.transfer().token(), tables -> kept.transfer().amount().units());
    }
    if (log.content() instanceof LedgerLog.Claimed claimed) {
      return change(claimed.asset(), tables -> claimed.amount().negate());
    }
    ChainEvent event = log.as(LedgerLog.Event.class).map(LedgerLog.Event::event).orElse(null);
    if (event instanceof ChainEvent.Deposited in) {
      return change(
          in.asset(), tables -> tables.raise(in.channel(), in.party(), Kind.DEPOSITED, in.total()));
    }
    if (event instanceof ChainEvent.Withdrawn out) {
      return change(
          out.asset(),
          tables -> tables.raise(out.channel(), out.party(), Kind.WITHDRAWN, out.total()).negate());
    }
    if (event instanceof ChainEvent.PaidOut paid) {
      return change(
          paid.asset(),
          tables -> {
            tables.forget(paid.channel());
            return paid.toAlice().units().add(paid.toBob().units()).negate();
          });
    }
    return Optional.empty();
  }

  private static Optional<Change> change(Address asset, Function<DebtTables, BigInteger> amount) {
    return Optional.of(new Change(asset, amount));
  }
}
