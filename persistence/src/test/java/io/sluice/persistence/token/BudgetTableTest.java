package io.sluice.persistence.token;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.PaymentBook;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

class BudgetTableTest extends TableTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);
  private static final Instant EXPIRY = NOW.plusSeconds(60);

  private final Address asset = samples.of(Address.class);

  @Test
  void aBudgetCountsOnlyItsOwnTokenChainAndAsset() {
    inTransaction(
        handle -> {
          Charge.Account shop = newToken(handle, "shop", Amount.MAX);
          newToken(handle, "other", Amount.of(100));
          BudgetTable.insert(
              handle, new BudgetTable.Row("shop", 2, asset, Amount.of(5), Amount.ZERO));

          BudgetTable.spend(handle, shop, Amount.MAX.units());
          BudgetTable.spend(handle, shop, BigInteger.valueOf(-30));

          assertThat(BudgetTable.find(handle, "shop", 1, asset, NOW))
              .contains(new PaymentBook.Budget(shop, Amount.of(30)));
          assertThat(left(handle, "other", 1, asset)).isEqualTo(Amount.of(100));
          assertThat(left(handle, "shop", 2, asset)).isEqualTo(Amount.of(5));
          assertThat(left(handle, "shop", 1, Address.ZERO)).isEqualTo(Amount.ZERO);
          assertThat(BudgetTable.find(handle, "shop", 1, asset, EXPIRY)).isEmpty();
          assertThat(BudgetTable.find(handle, "unknown", 1, asset, NOW)).isEmpty();
        });
  }

  @Test
  void aLaterTokenOfTheSameNameGetsNoRefund() {
    inTransaction(
        handle -> {
          Charge.Account first = newToken(handle, "shop", Amount.of(100));
          BudgetTable.spend(handle, first, BigInteger.valueOf(40));
          TokenTable.delete(handle, "shop");
          assertThat(BudgetTable.all(handle)).isEmpty();
          BudgetTable.spend(
              handle, newToken(handle, "shop", Amount.of(100)), BigInteger.valueOf(70));

          BudgetTable.spend(handle, first, BigInteger.valueOf(-40));

          assertThat(BudgetTable.all(handle))
              .containsExactly(
                  new BudgetTable.Row("shop", 1, asset, Amount.of(100), Amount.of(70)));
        });
  }

  private Charge.Account newToken(Handle handle, String name, Amount allowed) {
    Bytes32 hash = samples.of(Bytes32.class);
    TokenTable.insert(handle, new TokenTable.Row(name, hash, List.of("pay"), NOW, EXPIRY));
    BudgetTable.insert(handle, new BudgetTable.Row(name, 1, asset, allowed, Amount.ZERO));
    return new Charge.Account(name, hash, 1, asset);
  }

  private static Amount left(Handle handle, String token, long chainId, Address asset) {
    return BudgetTable.find(handle, token, chainId, asset, NOW).orElseThrow().left();
  }
}
