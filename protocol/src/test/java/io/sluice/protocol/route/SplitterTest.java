package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SplitterTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  private static final Address PAYEE = new Address(0, 0, 99);

  @Test
  void twoChannelsShareTheAmountAndLeaveNoTinyPart() {
    assertThat(split(1001, List.of(), via(1, 1, 1000, 0), via(2, 2, 1000, 0), via(3, 3, 5, 0)))
        .containsExactly(501L, 500L);
  }

  @Test
  void balancesAreUsedToTheLastUnitFeesIncluded() {
    Splitter.Candidate[] routes = {via(1, 1, 606, 10_000), via(2, 2, 404, 10_000)};

    assertThat(split(1000, List.of(), routes)).containsExactly(600L, 400L);
    assertThat(split(1001, List.of(), routes)).isEmpty();
  }

  @Test
  void aShortLinkTakesNoMoreThroughASecondChannelOfThePayers() {
    assertThat(split(100, List.of(shortAt(1, 100)), via(1, 1, 500, 0), via(2, 1, 500, 0)))
        .isEmpty();
  }

  @Test
  void shortLinksGetHalfOfWhatTheyFailedAt() {
    List<Shortage> both = List.of(shortAt(1, 100), shortAt(2, 100));

    assertThat(split(100, both, via(1, 1, 101, 0), via(1, 2, 101, 0))).containsExactly(50L, 50L);
  }

  @Test
  void aPayeeWithTwoChannelsAtOneHubGetsAPartForEach() {
    Splitter.Task task =
        new Splitter.Task(
            Amount.of(100),
            Amount.MAX,
            List.of(),
            List.of(shortAt(1, 100)),
            List.of(hub(1), hub(1)));

    assertThat(amounts(task, via(1, 1, 500, 0))).containsExactly(50L, 50L);
  }

  @Test
  void partsThatAreAliveCountAgainstAShortLink() {
    Splitter.Candidate route = via(1, 1, 500, 0);
    List<Splitter.Load> alive = List.of(new Splitter.Load(route.path(), Amount.of(50)));

    assertThat(
            amounts(
                new Splitter.Task(
                    Amount.of(50), Amount.MAX, alive, List.of(shortAt(1, 100)), List.of()),
                route))
        .isEmpty();
  }

  @Test
  void aTightFeeLimitFillsTheCheapRouteFirst() {
    Splitter.Task task =
        new Splitter.Task(Amount.of(1000), Amount.of(1030), List.of(), List.of(), List.of());

    assertThat(amounts(task, via(1, 1, 990, 100_000), via(2, 2, 700, 0)))
        .containsExactly(700L, 300L);
  }

  @Test
  void noPaymentHasMoreThanTheMostParts() {
    Splitter.Candidate[] routes =
        IntStream.range(0, 20).mapToObj(i -> via(i, i, 10, 0)).toArray(Splitter.Candidate[]::new);

    assertThat(split(160, List.of(), routes)).hasSize(PartTag.MAX_PARTS);
    assertThat(split(161, List.of(), routes)).isEmpty();
  }

  @Test
  void whatALockDeliversIsTheMostThatItPaysForAlsoAcrossAnExchange() {
    HopTerms terms =
        new HopTerms(
            new FeeTerms(Amount.of(3), 12_345), Rate.parse("7/3"), Duration.ZERO, Duration.ZERO);
    for (long locked = 20; locked < 500; locked++) {
      Amount delivered = terms.forwardable(Amount.of(locked));

      assertThat(terms.price(delivered).orElseThrow()).isLessThanOrEqualTo(Amount.of(locked));
      assertThat(terms.price(delivered.plus(Amount.of(1))).orElseThrow())
          .isGreaterThan(Amount.of(locked));
    }
  }

  @Test
  void theMemoryOfShortLinksFadesAndIsBounded() {
    ShortLinks links = new ShortLinks();
    Instant start = Instant.EPOCH;
    links.learn(shortAt(1, 100), ASSET, start);

    assertThat(links.shortOf(Amount.of(99), ASSET, start)).isEmpty();
    assertThat(links.shortOf(Amount.of(100), ASSET, start)).containsExactly(shortAt(1, 100));
    assertThat(links.shortOf(Amount.MAX, new Asset(ASSET.ledger(), PAYEE), start)).isEmpty();
    assertThat(links.shortOf(Amount.MAX, ASSET, start.plus(ShortLinks.DOUBLING)))
        .containsExactly(shortAt(1, 200));
    assertThat(links.shortOf(Amount.MAX, ASSET, start.plus(ShortLinks.LIFE))).isEmpty();

    IntStream.range(0, 1000).forEach(hub -> links.learn(shortAt(hub, 1), ASSET, start));
    assertThat(links.shortOf(Amount.MAX, ASSET, start))
        .hasSize(ShortLinks.MOST_LINKS)
        .contains(shortAt(999, 1));
  }

  private static List<Long> split(
      long amount, List<Shortage> shortages, Splitter.Candidate... routes) {
    return amounts(
        new Splitter.Task(Amount.of(amount), Amount.MAX, List.of(), shortages, List.of()), routes);
  }

  private static List<Long> amounts(Splitter.Task task, Splitter.Candidate... routes) {
    return Splitter.split(task, List.of(routes)).stream()
        .map(portion -> portion.amount().units().longValueExact())
        .toList();
  }

  private static Splitter.Candidate via(int channel, int hub, long available, int ppm) {
    Stop payee = new Stop(PAYEE, ASSET);
    HopTerms terms = new HopTerms(new FeeTerms(Amount.ZERO, ppm), Duration.ZERO, Duration.ZERO);
    return new Splitter.Candidate(
        new ChannelId(new Bytes32(0, 0, 0, channel)),
        Amount.of(available),
        List.of(new Stop(hub(hub), ASSET), payee),
        List.of(new Leg(payee, terms)));
  }

  private static Shortage shortAt(int hub, long amount) {
    return new Shortage(new Paths.Edge(hub(hub), PAYEE), Amount.of(amount), Amount.ZERO);
  }

  private static Address hub(int number) {
    return new Address(0, 1, number);
  }
}
