package io.sluice.hub.refusal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.history.RefusalTable.Row;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PendingRefusalsTest {
  private static final Failure FULL = Reason.NO_CAPACITY.because("full");
  private static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);

  private final PendingRefusals pending =
      new PendingRefusals(Clock.fixed(Instant.parse("2027-01-01T00:00:00Z"), ZoneOffset.UTC));

  @Test
  void aThousandKeysMakeFewRowsLoseNoCountAndHideNoProvenPayer() {
    for (int key = 0; key < 1_000; key++) {
      pending.count(List.of(refusal(key, key, key, false)));
      pending.countQuote(key, FULL, null, channel(key), null);
    }
    pending.count(List.of(refusal(5_000, 1, 1, true)));

    List<Row> rows = pending.take();
    assertThat(rows).hasSize(PendingRefusals.NAMED_ROWS + 3);
    assertThat(rows.stream().mapToLong(Row::count).sum()).isEqualTo(2_001);
    assertThat(rows)
        .filteredOn(row -> row.provenFees().signum() > 0)
        .map(row -> row.key().incoming())
        .containsExactly(channel(5_000));
  }

  @Test
  void onePayerNamesOnlyItsShareOfTheRowsHoweverOftenTheyAreTaken() {
    List<Row> rows = new ArrayList<>();
    for (int payee = 0; payee < 100; payee++) {
      pending.count(List.of(refusal(1, payee, payee, true)));
      rows.addAll(pending.take());
    }

    assertThat(rows)
        .filteredOn(row -> row.key().incoming() != null)
        .hasSize(PendingRefusals.NAMED_ROWS_PER_PAYER);
  }

  @Test
  void aRepeatedQuoteCountsOnceAndARetriedPaymentCostsOneFee() {
    for (int i = 0; i < 3; i++) {
      pending.count(List.of(refusal(1, 2, 3, false)));
      pending.countQuote("the same", FULL, channel(1), channel(2), ASSET);
    }

    assertThat(pending.take())
        .map(row -> row.count() + " for " + row.amount() + ", fees " + row.fees())
        .containsExactly("3 for 1000, fees 7", "1 for 0, fees 0");
  }

  private static Refusal refusal(int payer, int payee, int payment, boolean proven) {
    return new Refusal(
        FULL,
        channel(payer),
        channel(payee),
        new LockHash(Hashes.keccak("payment " + payment)),
        ASSET,
        Amount.of(1_000),
        Amount.of(7),
        proven);
  }

  private static ChannelId channel(int number) {
    return new ChannelId(Hashes.keccak("channel " + number));
  }
}
