package io.sluice.persistence.token;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.TableTest;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

class BudgetTableTest extends TableTest {
  private static final String TOKEN = "shop";
  private static final Instant NOW = Instant.EPOCH;
  private static final Instant EXPIRY = NOW.plusSeconds(60);

  @Test
  void eachTryCountsInPlaceOfTheLastAndAFailureGivesItBack() {
    inTransaction(
        handle -> {
          allow(handle, 100);
          BudgetTable.charge(handle, TOKEN, payment("a", 1), NOW);
          BudgetTable.recharge(handle, payment("a", 10), NOW);
          assertThat(spent(handle)).isEqualTo(Amount.of(60));
          assertThatThrownBy(() -> BudgetTable.charge(handle, TOKEN, payment("b", 0), NOW))
              .hasMessageContaining("50 needed, 40 available");

          BudgetTable.refund(handle, new PaymentId("a"));
          BudgetTable.charge(handle, TOKEN, payment("b", 50), NOW);
          BudgetTable.keep(handle, new PaymentId("b"));
          BudgetTable.refund(handle, new PaymentId("b"));
          assertThat(spent(handle)).isEqualTo(Amount.of(100));
        });
  }

  @Test
  void aRevokedTokensPaymentGetsNoFurtherTryEvenIfItsNameIsUsedAgain() {
    inTransaction(
        handle -> {
          allow(handle, 100);
          BudgetTable.charge(handle, TOKEN, payment("a", 1), NOW);
          TokenTable.delete(handle, TOKEN);
          allow(handle, 1_000);

          assertThatThrownBy(() -> BudgetTable.recharge(handle, payment("a", 500), NOW))
              .hasMessageContaining("revoked");
        });
  }

  @Test
  void anExpiredTokenStartsNoPaymentAndNoFurtherTry() {
    inTransaction(
        handle -> {
          allow(handle, 1_000);
          BudgetTable.charge(handle, TOKEN, payment("a", 1), EXPIRY.minusMillis(1));

          assertThatThrownBy(() -> BudgetTable.charge(handle, TOKEN, payment("b", 1), EXPIRY))
              .hasMessageContaining("expired");
          assertThatThrownBy(() -> BudgetTable.recharge(handle, payment("a", 2), EXPIRY))
              .hasMessageContaining("expired");
        });
  }

  private static void allow(Handle handle, long units) {
    TokenTable.insert(handle, new TokenTable.Row(TOKEN, Bytes32.ZERO, List.of("pay"), NOW, EXPIRY));
    BudgetTable.insert(
        handle, new BudgetTable.Row(TOKEN, 1, Address.ZERO, Amount.of(units), Amount.ZERO));
  }

  private static Amount spent(Handle handle) {
    return BudgetTable.all(handle).get(0).spent();
  }

  private static PaymentRecord payment(String id, long fee) {
    return new PaymentRecord(
        new PaymentId(id),
        PaymentRecord.Direction.SENT,
        PaymentRecord.Kind.INVOICE,
        Instant.EPOCH,
        1,
        new ChannelId(Bytes32.ZERO),
        Address.ZERO,
        Address.ZERO,
        Amount.of(50),
        Amount.of(fee),
        "",
        null,
        null,
        PaymentRecord.Result.PENDING);
  }
}
