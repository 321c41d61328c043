package io.sluice.protocol.gasless;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DepositQueueTest {
  private static final Instant START = Instant.ofEpochSecond(1_000_000);
  private static final Failure REVERTED = Reason.TRANSACTION_FAILED.because("reverted");

  private final DepositQueue queue = new DepositQueue(Instant.EPOCH);
  private final Map<DepositJob, Long> balances = new HashMap<>();
  private HubPrices prices = GaslessSamples.prices(1);
  private Instant now = START;
  private int made;

  @Test
  void aPageHasItsSizeHoweverManyStrangersAskAndCustomersAreInEveryOne() {
    DepositJob customer = address(0);
    IntStream.range(0, 3 * DepositQueue.PAGE).forEach(i -> address(0));
    Set<DepositJob> read = new HashSet<>();

    for (int round = 0; round < 4; round++) {
      now = now.plusSeconds(60);
      List<DepositJob> page = queue.page(customer.channel()::equals, now);
      page.forEach(job -> queue.onBalance(job, Amount.ZERO, now));
      assertThat(page).hasSize(DepositQueue.PAGE).contains(customer);
      read.addAll(page);
    }

    assertThat(read).hasSameElementsAs(balances.keySet());
  }

  @Test
  void aBalanceThatTheFeeWouldTakeWholeIsLeft() {
    DepositJob job = address(GaslessSamples.FEE);
    assertThat(next()).isEmpty();

    balances.put(job, GaslessSamples.FEE + 1);
    assertThat(next()).contains(job);
  }

  @Test
  void aDepositWaitsUnmeasuredUntilItsFeeCoversTheGas() {
    DepositJob job = address(1_000_000);
    prices = GaslessSamples.prices(10);

    assertThat(queue.onMeasured(next().orElseThrow(), 300_000, prices)).isFalse();
    assertThat(next()).isEmpty();

    prices = GaslessSamples.prices(3);
    assertThat(next()).contains(job);
    assertThat(queue.onMeasured(job, 300_000, prices)).isTrue();
    assertThat(next()).isEmpty();
  }

  @Test
  void failuresHaveATotalThatCountsWhatIsUnderWayAndSurvivesARestart() {
    IntStream.range(0, 100).forEach(i -> address(1_000_000));
    List<DepositJob> sent = new ArrayList<>();
    for (Optional<DepositJob> job = next(); job.isPresent(); job = next()) {
      queue.onMeasured(job.get(), 300_000, prices);
      sent.add(job.get());
    }
    assertThat(sent).hasSize(DepositQueue.MAX_FAILURES);

    sent.forEach(job -> queue.onEnded(job, REVERTED, now));

    assertThat(next()).isEmpty();
    assertThat(new DepositQueue(queue.failuresRepaidAt()).isExhausted(now)).isTrue();
    now = now.plus(DepositQueue.FAILURE_REFILL);
    assertThat(next()).isPresent();
  }

  @Test
  void aRaiderWithTenTimesTheFundsHoldsAnHonestDepositBackForLessThanHalfAnHour() {
    for (int i = 0; i < DepositQueue.MAX_FAILURES; i++) {
      fail(address(1_000_000));
    }
    DepositJob honest = address(100_000_000);
    IntStream.range(0, 500).forEach(i -> address(GaslessSamples.FEE + 1));
    address(1_000_000_000);

    Optional<DepositJob> turn = next();
    while (!turn.equals(Optional.of(honest))) {
      if (turn.isPresent()) {
        long moved = balances.get(turn.get());
        fail(turn.get());
        address(moved);
        next();
      }
      now = now.plusSeconds(60);
      turn = next();
      assertThat(now).isBefore(START.plus(Duration.ofMinutes(30)));
    }
  }

  @Test
  void richHoldersWhoseDepositsAlwaysRevertSoonStopTakingEveryRound() {
    IntStream.range(0, 12).forEach(i -> address(1_000_000_000));
    DepositJob honest = address(1_000_000);

    for (Optional<DepositJob> turn = next(); !turn.equals(Optional.of(honest)); turn = next()) {
      turn.ifPresent(job -> queue.restAfterRevert(job, REVERTED, now, Duration.ofMinutes(10)));
      now = now.plusSeconds(60);
      assertThat(now).isBefore(START.plus(Duration.ofMinutes(30)));
    }
  }

  @Test
  void anAuthorisationThatExpiresDoesNotEndItsWalletsRest() {
    DepositJob first = authorised(1);
    queue.add(first, now);
    queue.restAfterRevert(first, REVERTED, now, Duration.ofHours(2));
    queue.prune(channel -> false, first.authorization().validBefore());

    DepositJob second = authorised(2);
    assertThat(queue.add(second, now)).isEmpty();
    assertThat(queue.failureOf(second)).contains(REVERTED);
    assertThat(next()).isEmpty();
    now = now.plus(Duration.ofHours(2));
    assertThat(next()).contains(second);
  }

  @Test
  void aWalletHasOneAuthorisationAtATimeAndANewOneDoesNotEndItsPause() {
    DepositJob first = authorised(1);
    DepositJob second = authorised(2);
    assertThat(queue.add(first, now)).isEmpty();
    assertThat(queue.add(second, now)).map(Failure::reason).contains(Reason.BUSY);

    queue.pause(first, REVERTED, now.plusSeconds(600));
    assertThat(queue.add(second, now)).isEmpty();
    assertThat(next()).isEmpty();
    now = now.plusSeconds(600);
    assertThat(next()).contains(second);

    queue.prune(channel -> false, second.authorization().validBefore());
    assertThat(queue.has(second)).isFalse();
  }

  @Test
  void aChannelHasALimitedNumberOfAddressesWhichEndWithIt() {
    ChannelId channel = new ChannelId(Bytes32.ZERO);
    List<Optional<Failure>> answers =
        IntStream.rangeClosed(0, DepositAdmission.MAX_ADDRESSES_IN_A_CHANNEL)
            .mapToObj(
                i ->
                    queue.add(
                        new DepositJob(
                            channel,
                            GaslessSamples.TOKEN,
                            Amount.of(i),
                            new Address(0, 0, i),
                            null),
                        now))
            .toList();

    assertThat(answers.stream().flatMap(Optional::stream))
        .map(Failure::reason)
        .containsExactly(Reason.LIMIT_EXCEEDED);
    assertThat(queue.prune(channel::equals, now)).containsExactly(channel);
    assertThat(queue.page(any -> true, now)).isEmpty();
  }

  private void fail(DepositJob job) {
    queue.onMeasured(job, 300_000, prices);
    queue.onEnded(job, REVERTED, now);
    balances.put(job, 0L);
  }

  private Optional<DepositJob> next() {
    List<DepositJob> page = queue.page(channel -> false, now);
    page.forEach(job -> queue.onBalance(job, Amount.of(balances.get(job)), now));
    return queue.next(page, token -> Optional.of(prices), now);
  }

  private DepositJob address(long balance) {
    DepositJob job = job(++made, null);
    queue.add(job, now);
    balances.put(job, balance);
    return job;
  }

  private DepositJob authorised(int number) {
    Authorization signed =
        new Authorization(
            new Address(1, 1, 1),
            Amount.of(1_000_000),
            START.plusSeconds(3_600),
            new Bytes32(0, 0, 0, number),
            new Signature(Bytes32.ZERO, Bytes32.ZERO),
            false);
    DepositJob job = job(number, signed);
    balances.put(job, 1_000_000L);
    return job;
  }

  private static DepositJob job(int number, Authorization signed) {
    return new DepositJob(
        new ChannelId(new Bytes32(0, 0, 0, number)),
        GaslessSamples.TOKEN,
        Amount.of(GaslessSamples.FEE),
        new Address(0, 0, number),
        signed);
  }
}
