package io.sluice.hub.chain.backing;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.persistence.chain.DebtTables;
import io.sluice.persistence.chain.DebtTables.Debt;
import io.sluice.persistence.chain.DebtTables.Kind;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Adds up what the ledger owes in a token. The contract keeps no such sum, but logs each change.
 */
final class Debts {
  private Debts() {}

  /** How one log changes the debt in its asset. */
  private record Change(Address asset, Function<Totals, BigInteger> amount) {}

  /** Takes a party's new total, and gives by how much it has grown. */
  private interface Totals {
    BigInteger raise(ChannelId channel, Address party, Kind kind, Amount total);
  }

  static boolean moves(LedgerLog log, Address token) {
    return changeOf(log).filter(change -> change.asset().equals(token)).isPresent();
  }

  /** Counts those of the logs that are new to the tables, so a repeat changes nothing. */
  static Debt count(DebtTables tables, List<LedgerLog> logs) {
    Debt before = tables.load();
    Debt debt = before;
    for (LedgerLog log : logs) {
      if (log.number() > debt.logCount()) {
        BigInteger more = amountOf(log, tables.token(), tables::raise);
        debt = debt.after(more, log.number(), log.blockNumber(), log.blockHash());
        if (log.event().orElse(null) instanceof ChainEvent.PaidOut paid
            && paid.asset().equals(tables.token())) {
          tables.forget(paid.channel());
        }
      }
    }
    return debt.equals(before) ? before : tables.save(debt);
  }

  /** What the ledger owes after further logs, which are not confirmed and so are not stored. */
  static BigInteger owedAfter(DebtTables tables, List<LedgerLog> logs) {
    Map<List<Object>, Amount> raised = new HashMap<>();
    Totals totals =
        (channel, party, kind, total) -> {
          Amount before = raised.put(List.of(channel, party, kind), total);
          return total
              .units()
              .subtract(before == null ? tables.total(channel, party, kind) : before.units());
        };
    BigInteger owed = tables.load().owed();
    for (LedgerLog log : logs) {
      owed = owed.add(amountOf(log, tables.token(), totals));
    }
    return owed;
  }

  private static BigInteger amountOf(LedgerLog log, Address token, Totals totals) {
    return changeOf(log)
        .filter(change -> change.asset().equals(token))
        .map(change -> change.amount().apply(totals))
        .orElse(BigInteger.ZERO);
  }

  private static Optional<Change> changeOf(LedgerLog log) {
    if (log.content() instanceof LedgerLog.Credited kept) {
      return change(kept.transfer().token(), totals -> kept.transfer().amount().units());
    }
    if (log.content() instanceof LedgerLog.Claimed claimed) {
      return change(claimed.asset(), totals -> claimed.amount().negate());
    }
    ChainEvent event = log.as(LedgerLog.Event.class).map(LedgerLog.Event::event).orElse(null);
    if (event instanceof ChainEvent.Deposited in) {
      return change(
          in.asset(), totals -> totals.raise(in.channel(), in.party(), Kind.DEPOSITED, in.total()));
    }
    if (event instanceof ChainEvent.Withdrawn out) {
      return change(
          out.asset(),
          totals -> totals.raise(out.channel(), out.party(), Kind.WITHDRAWN, out.total()).negate());
    }
    if (event instanceof ChainEvent.PaidOut paid) {
      return change(
          paid.asset(), totals -> paid.toAlice().units().add(paid.toBob().units()).negate());
    }
    return Optional.empty();
  }

  private static Optional<Change> change(Address asset, Function<Totals, BigInteger> amount) {
    return Optional.of(new Change(asset, amount));
  }
}
