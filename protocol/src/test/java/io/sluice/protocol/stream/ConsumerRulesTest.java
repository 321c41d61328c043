package io.sluice.protocol.stream;

import static io.sluice.protocol.stream.StreamSamples.ASSET;
import static io.sluice.protocol.stream.StreamSamples.KIB;
import static io.sluice.protocol.stream.StreamSamples.LEEWAY;
import static io.sluice.protocol.stream.StreamSamples.bill;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.stream.ConsumerRules.Verdict;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ConsumerRulesTest {
  private final StreamState state = consumed(10_000, null);

  @Test
  void aBillMayLeadTheConsumersCountsByTheLeewayAndNoMore() {
    assertThat(ConsumerRules.judge(state, bill(22, 110 * KIB, 330, 330))).isEqualTo(Verdict.ACCEPT);
    assertThat(ConsumerRules.judge(state, bill(23, 110 * KIB, 330, 330))).isEqualTo(Verdict.AHEAD);
    assertThat(ConsumerRules.judge(state, bill(22, 110 * KIB + 1, 330, 330)))
        .isEqualTo(Verdict.AHEAD);
  }

  @Test
  void aWrongSumAnotherPayeeOrAssetAndAnEarlyTrifleAreOvercharges() {
    Usage usage = new Usage(20, 0);
    assertThat(
            List.of(
                bill(20, 0, 201, 201),
                bill(20, 0, 200, 201),
                bill(19, 0, 190, 190),
                new Bill(
                    usage,
                    Amount.of(200),
                    StreamSamples.invoice(PrivateKey.random(new Random(2)), ASSET, 200),
                    false),
                new Bill(
                    usage,
                    Amount.of(200),
                    StreamSamples.invoice(
                        StreamSamples.PROVIDER,
                        new Asset(ASSET.ledger(), new Address(0, 0, 1)),
                        200),
                    false)))
        .allSatisfy(
            bill -> assertThat(ConsumerRules.judge(state, bill)).isEqualTo(Verdict.OVERCHARGE));
  }

  @Test
  void whatWasPaidIsNeverAskedForAgain() {
    Bill first = bill(20, 0, 200, 200);
    StreamState paid =
        state.withBill(first).afterPayment(Amount.of(1)).withCounted(new Usage(40, 0));

    assertThat(first.follows(paid.bill())).isFalse();
    assertThat(ConsumerRules.judge(paid, bill(40, 0, 400, 201))).isEqualTo(Verdict.OVERCHARGE);
    assertThat(ConsumerRules.judge(paid, bill(40, 0, 400, 200))).isEqualTo(Verdict.ACCEPT);
    assertThat(bill(40, 0, 400, 200).follows(new Bill(first.usage(), first.total(), null, true)))
        .isFalse();
  }

  @Test
  void aBillForTimeAfterTheCloseIsNeitherPaidNorAnOvercharge() {
    StreamState closed = state.closedFor(CloseReason.CONSUMER, StreamSamples.NOW);
    assertThat(ConsumerRules.judge(closed, bill(23, 0, 230, 230))).isEqualTo(Verdict.AFTER_CLOSE);

    StreamState paid = closed.withBill(bill(22, 0, 220, 220)).afterPayment(Amount.ZERO);
    assertThat(ConsumerRules.judge(paid, new Bill(new Usage(20, 0), Amount.of(220), null, true)))
        .isEqualTo(Verdict.ACCEPT);
  }

  @Test
  void theProviderHearsOfEachFifthOfItsLimitAndOfEverythingAfterTheClose() {
    StreamState read = state.withCounted(new Usage(0, 200 * KIB));
    StreamState closed = read.closedFor(CloseReason.PROVIDER, StreamSamples.NOW);
    assertThat(ConsumerRules.isWorthTelling(read, 0)).isTrue();
    assertThat(ConsumerRules.isWorthTelling(read, KIB)).isFalse();
    assertThat(ConsumerRules.isWorthTelling(closed, 200 * KIB - 1)).isTrue();
    assertThat(ConsumerRules.isWorthTelling(closed, 200 * KIB)).isFalse();
  }

  @Test
  void theBudgetCoversBillsAndFees() {
    Bill bill = bill(20, 100 * KIB, 300, 300);

    assertThat(ConsumerRules.judge(consumed(299, null), bill)).isEqualTo(Verdict.OVER_BUDGET);
    assertThat(ConsumerRules.isSpent(consumed(299, null))).isTrue();
    assertThat(ConsumerRules.isSpent(consumed(300, null))).isFalse();
    assertThat(ConsumerRules.feeLimit(state.withBill(bill))).isEqualTo(Amount.of(3));
    assertThat(ConsumerRules.whyFeeIsTooHigh(state.withBill(bill))).isEqualTo(CloseReason.FEE);
    assertThat(ConsumerRules.feeLimit(consumed(310, Amount.of(50)).withBill(bill)))
        .isEqualTo(Amount.of(10));
    assertThat(ConsumerRules.whyFeeIsTooHigh(consumed(310, Amount.of(50)).withBill(bill)))
        .isEqualTo(CloseReason.BUDGET);
  }

  @Test
  void theCeilingLeavesRoomForFeesAsHighAsTheyHaveBeen() {
    assertThat(ConsumerRules.ceiling(consumed(1_010, null))).isEqualTo(Amount.of(1_000));
    assertThat(
            ConsumerRules.ceiling(
                consumed(1_100, null).withBill(bill(20, 0, 200, 200)).afterPayment(Amount.of(20))))
        .isEqualTo(Amount.of(1_000));
  }

  private static StreamState consumed(long budget, Amount maxFee) {
    return StreamSamples.stream(
        new SpendLimits(Amount.of(budget), maxFee, LEEWAY, null), 20, 100 * KIB);
  }
}
