package io.sluice.persistence.token;

import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.PaymentBook;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;

/** What each API token may pay, and has paid or is paying. */
public final class BudgetTable {
  private static final String SELECT_BUDGET =
      "SELECT token, chain_id, asset, allowed, spent FROM token_budget";
  private static final String ONE = " WHERE token = ? AND chain_id = ? AND asset = ?";

  private BudgetTable() {}

  /** One token's budget in one asset. */
  public record Row(String token, long chainId, Address asset, Amount allowed, Amount spent) {}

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

  /** Empty if the token has ended. It may pay nothing of an asset that it has no budget in. */
  public static Optional<PaymentBook.Budget> find(
      Handle handle, String token, long chainId, Address asset, Instant now) {
    return TokenTable.find(handle, token)
        .filter(row -> row.isLive(now))
        .map(
            live ->
                new PaymentBook.Budget(
                    new Charge.Account(token, live.hash(), chainId, asset),
                    handle
                        .select(SELECT_BUDGET + ONE, token, chainId, asset.toBytes())
                        .map(BudgetTable::read)
                        .findOne()
                        .map(budget -> budget.allowed().minus(budget.spent()))
                        .orElse(Amount.ZERO)));
  }

  /** A negative sum is given back, but never to a later token of the same name. */
  public static void spend(Handle handle, Charge.Account account, BigInteger sum) {
    handle.execute(
        "UPDATE token_budget SET spent = spent + ?"
            + ONE
            + " AND EXISTS (SELECT 1 FROM api_token WHERE name = token AND hash = ?)",
        new BigDecimal(sum),
        account.token(),
        account.chainId(),
        account.asset().toBytes(),
        account.tokenHash().toBytes());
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
