package io.sluice.persistence.token;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * What each API token may pay. A payment counts from its start, and no longer once it has failed.
 */
public final class BudgetTable {
  private static final String SELECT_BUDGET =
      "SELECT token, chain_id, asset, allowed, spent FROM token_budget";
  private static final String SELECT_CHARGE =
      "SELECT payment_id, token, chain_id, asset, amount FROM token_charge";
  private static final String ONE = " WHERE token = ? AND chain_id = ? AND asset = ?";

  private BudgetTable() {}

  /** One token's budget in one asset. */
  public record Row(String token, long chainId, Address asset, Amount allowed, Amount spent) {}

  private record Charge(String token, long chainId, Address asset, BigDecimal amount) {}

  public static void insert(Handle handle, Row row) {
    handle.execute(
        "INSERT INTO token_budget VALUES (?, ?, ?, ?, ?)",
        row.token(),
        row.chainId(),
        row.asset().toBytes(),
        new BigDecimal(row.allowed().units()),
        new BigDecimal(row.spent().units()));
  }

  public static List<Row> all(Handle handle) {
    return handle
        .select(SELECT_BUDGET + " ORDER BY token, chain_id, asset")
        .map(BudgetTable::read)
        .list();
  }

  /** Counts a new payment with its fees, or refuses it. A token that has ended pays nothing. */
  public static void charge(Handle handle, String token, PaymentRecord payment, Instant now) {
    if (TokenTable.find(handle, token).filter(row -> row.isLive(now)).isEmpty()) {
      throw Reason.UNAUTHORIZED.exception("the token " + token + " has expired or is revoked");
    }
    PaymentRecord.Source cost =
        Objects.requireNonNullElseGet(
            payment.source(),
            () ->
                new PaymentRecord.Source(
                    payment.chainId(), payment.asset(), payment.amount().plus(payment.fee())));
    Amount left =
        handle
            .select(SELECT_BUDGET + ONE, token, cost.chainId(), cost.asset().toBytes())
            .map(BudgetTable::read)
            .findOne()
            .map(budget -> budget.allowed().minus(budget.spent()))
            .orElse(Amount.ZERO);
    if (cost.amount().exceeds(left)) {
      throw Reason.BUDGET_EXCEEDED.exception(
          "the budget of the token "
              + token
              + " falls short: "
              + cost.amount()
              + " needed, "
              + left
              + " available");
    }
    Charge charge =
        new Charge(token, cost.chainId(), cost.asset(), new BigDecimal(cost.amount().units()));
    spend(handle, charge, charge.amount());
    handle.execute(
        "INSERT INTO token_charge VALUES (?, ?, ?, ?, ?)",
        payment.id().value(),
        token,
        charge.chainId(),
        charge.asset().toBytes(),
        charge.amount());
  }

  /** Counts a payment's next try in place of its last, whose fees may differ. */
  public static void recharge(Handle handle, PaymentRecord next, Instant now) {
    charge(
        handle,
        refund(handle, next.id())
            .orElseThrow(() -> Reason.UNAUTHORIZED.exception("the payment's token is revoked")),
        next,
        now);
  }

  /** Gives back what a payment was charged, and names the token, if it had one. */
  public static Optional<String> refund(Handle handle, PaymentId payment) {
    Optional<Charge> charged =
        handle
            .select(SELECT_CHARGE + " WHERE payment_id = ?", payment.value())
            .map(
                (row, context) ->
                    new Charge(
                        row.getString(2),
                        row.getLong(3),
                        Address.of(row.getBytes(4)),
                        row.getBigDecimal(5)))
            .findOne();
    charged.ifPresent(
        charge -> {
          spend(handle, charge, charge.amount().negate());
          keep(handle, payment);
        });
    return charged.map(Charge::token);
  }

  /** Makes a payment's charge final. */
  public static void keep(Handle handle, PaymentId payment) {
    handle.execute("DELETE FROM token_charge WHERE payment_id = ?", payment.value());
  }

  private static void spend(Handle handle, Charge charge, BigDecimal amount) {
    handle.execute(
        "UPDATE token_budget SET spent = spent + ?" + ONE,
        amount,
        charge.token(),
        charge.chainId(),
        charge.asset().toBytes());
  }

  private static Row read(ResultSet row, StatementContext context) throws SQLException {
    return new Row(
        row.getString(1),
        row.getLong(2),
        Address.of(row.getBytes(3)),
        new Amount(row.getBigDecimal(4).toBigIntegerExact()),
        new Amount(row.getBigDecimal(5).toBigIntegerExact()));
  }
}
