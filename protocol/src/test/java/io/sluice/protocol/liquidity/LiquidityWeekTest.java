package io.sluice.protocol.liquidity;

import static io.sluice.protocol.liquidity.ModelHub.DOLLAR;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.liquidity.ModelHub.Party;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A week of the rules alone, with a budget of a twentieth of the volume. */
class LiquidityWeekTest {
  private static final int STEPS = (int) Duration.ofDays(7).dividedBy(ModelHub.STEP);
  private static final int PAYMENTS = 3_000;

  private final Random random = new Random(1);
  private final long[] amounts =
      random
          .doubles(PAYMENTS)
          .mapToLong(power -> (long) (2 * DOLLAR * Math.pow(25, power)))
          .toArray();
  private final ModelHub hub = new ModelHub(LongStream.of(amounts).sum() / 20);
  private final List<Party> merchants = open(10, 0);
  private final List<Party> customers = open(200, 2_000 * DOLLAR);
  private final List<Party> freeKeys = open(100, 0);
  private final List<Party> theirPayers = open(4, hub.budget / 4);

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void honestPaymentsSucceedAndFeesCoverTheGas(boolean customersStayOnline) {
    int[] times = random.ints(PAYMENTS, 0, STEPS).sorted().toArray();
    List<ModelHub.Payment> honest = new ArrayList<>();
    Map<Party, Integer> lastSeen = new HashMap<>();
    for (int step = 0; step < STEPS; step++) {
      if (step % 12 == 0) {
        tieUpTheBudget();
      }
      if (step % 100 == 99) {
        customers.remove(0).online = false;
      }
      while (honest.size() < PAYMENTS && times[honest.size()] == step) {
        Party customer = customers.get(random.nextInt(customers.size()));
        // The first merchant gets a third of the payments, and the last a twentieth.
        Party merchant = merchants.get((int) (Math.pow(random.nextDouble(), 2) * merchants.size()));
        honest.add(hub.offer(customer, merchant, amounts[honest.size()], true));
        lastSeen.put(customer, step);
      }
      for (Party customer : customers) {
        customer.online = customersStayOnline || step - lastSeen.getOrDefault(customer, -99) <= 4;
      }
      hub.step();
      assertThat(hub.inChannels()).isLessThanOrEqualTo(hub.budget);
    }
    hub.pass(Duration.ofHours(1));

    assertThat(honest).filteredOn(payment -> !payment.paid).hasSizeLessThan(PAYMENTS / 100);
    assertThat(hub.gasSpent).isLessThan(hub.fees);
  }

  /** Half of the keys leave with what they are given, and the others sign no withdrawal. */
  private void tieUpTheBudget() {
    for (int i = 0; i < 4; i++) {
      Party key = freeKeys.get(random.nextInt(freeKeys.size()));
      try {
        hub.askForCapacity(key, hub.budget / (25 + random.nextInt(100)), false);
      } catch (RefusedException closedOrTooMuch) {
        continue;
      }
      for (long amount = hub.budget / 5; amount > DOLLAR; amount /= 2) {
        hub.offer(theirPayers.get(i), key, amount, false);
      }
      key.signs = false;
      key.online = random.nextBoolean();
    }
  }

  private List<Party> open(int count, long deposit) {
    return Stream.generate(() -> hub.open(deposit)).limit(count).collect(Collectors.toList());
  }
}
