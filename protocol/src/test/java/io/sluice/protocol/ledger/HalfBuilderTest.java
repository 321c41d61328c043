package io.sluice.protocol.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class HalfBuilderTest {
  private static final Address PAYER = new Address(0, 0, 7);
  private static final Address LOW = new Address(1, 0, 0);
  private static final Address HIGH = new Address(-1, 0, 0);

  private final HalfBuilder builder = new HalfBuilder(Half.empty(PAYER));

  @Test
  void totalsAreOrderedByAssetWhateverOrderTheyCameIn() {
    builder.pay(HIGH, Amount.of(5));
    builder.withdraw(LOW, Amount.of(2));
    builder.pay(HIGH, Amount.of(1));

    assertThat(builder.build(1).totals())
        .containsExactly(
            new Total(LOW, Amount.ZERO, Amount.of(2)), new Total(HIGH, Amount.of(6), Amount.ZERO));
  }

  @Test
  void whatIsGivenCountsPaidWithdrawnAndLocked() {
    builder.pay(LOW, Amount.of(1));
    builder.withdraw(LOW, Amount.of(2));
    builder.add(lock(1, LOW, 4));
    builder.add(lock(2, LOW, 8));
    builder.add(lock(3, HIGH, 16));
    builder.remove(1);

    assertThat(builder.given(LOW)).isEqualTo(11);
    assertThat(builder.build(1).locked(LOW)).isEqualTo(Amount.of(8));
    assertThat(new HalfBuilder(builder.build(1)).given(LOW)).isEqualTo(11);
  }

  @Test
  void theLastLockIdAndTheAssetOutliveTheirLock() {
    builder.add(lock(1, LOW, 1));
    builder.add(lock(9, HIGH, 1));
    builder.remove(9);
    Half next = new HalfBuilder(builder.build(1)).build(2);

    assertThat(next)
        .isEqualTo(
            new Half(
                PAYER, 2, 9, List.of(Total.none(LOW), Total.none(HIGH)), List.of(lock(1, LOW, 1))));
  }

  @Test
  void roomEndsAtTheContractsLimits() {
    for (int id = 1; id <= 512; id++) {
      Address asset = new Address(0, 0, id % 16);
      assertThat(builder.hasRoomForLock() && builder.hasRoomFor(asset)).isTrue();
      builder.add(lock(id, asset, 1));
    }

    assertThat(builder.hasRoomForLock()).isFalse();
    assertThat(builder.hasRoomFor(HIGH)).isFalse();
    assertThat(builder.hasRoomFor(Address.ZERO)).isTrue();
  }

  private static Lock lock(long id, Address asset, long amount) {
    return new Lock(id, asset, Amount.of(amount), new LockHash(Bytes32.ZERO), Instant.EPOCH);
  }
}
