package io.sluice.protocol.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChannelParamsTest {
  private static final LedgerId LEDGER = new LedgerId(1, new Address(0, 0, 1));
  private static final Party ALICE = new Party(new Address(0, 0, 2), new Address(0, 0, 3));
  private static final Party BOB = new Party(new Address(0, 0, 4), new Address(0, 0, 5));
  private static final Duration DAY = Duration.ofDays(1);

  @Test
  void everyParameterChangesTheIdAndEveryDigest() {
    Half half = Half.empty(ALICE.signer());
    Withdrawal order =
        new Withdrawal(
            ALICE.signer(), Address.ZERO, Amount.ZERO, Amount.MAX, ALICE.payout(), Amount.ZERO);
    Stream<ChannelParams> channels =
        Stream.of(
            withTimeout(DAY),
            withTimeout(DAY.plusSeconds(1)),
            new ChannelParams(new LedgerId(2, LEDGER.contract()), ALICE, BOB, DAY, Bytes32.ZERO),
            new ChannelParams(new LedgerId(1, BOB.payout()), ALICE, BOB, DAY, Bytes32.ZERO),
            new ChannelParams(LEDGER, BOB, ALICE, DAY, Bytes32.ZERO),
            new ChannelParams(
                LEDGER, new Party(ALICE.signer(), ALICE.signer()), BOB, DAY, Bytes32.ZERO),
            new ChannelParams(
                LEDGER, ALICE, new Party(BOB.signer(), BOB.signer()), DAY, Bytes32.ZERO),
            new ChannelParams(LEDGER, ALICE, BOB, DAY, new Bytes32(1, 0, 0, 0)));

    assertThat(
            channels.flatMap(
                channel ->
                    Stream.of(
                        channel.id().value(),
                        channel.digestOf(half),
                        channel.digestOf(order),
                        channel.closeDigest(half, half),
                        channel.disputeRequestDigest())))
        .doesNotHaveDuplicates();
  }

  @Test
  void theTimeoutIsTheWholeSecondsThatTheContractEnforces() {
    assertThat(withTimeout(DAY.plusMillis(999)).disputeTimeout()).isEqualTo(DAY);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> withTimeout(Duration.ofSeconds(1L << 32)));
    assertThatIllegalArgumentException().isThrownBy(() -> withTimeout(Duration.ofSeconds(-1)));
  }

  private static ChannelParams withTimeout(Duration timeout) {
    return new ChannelParams(LEDGER, ALICE, BOB, timeout, Bytes32.ZERO);
  }
}
