package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PathsTest {
  private static final Asset COIN = new Asset(new LedgerId(1, node(99)), Address.ZERO);
  private static final Asset FAR = new Asset(new LedgerId(2, node(99)), node(98));
  private static final Address PAYER = node(50);
  private static final Address PAYEE = node(51);

  private final List<Advert> adverts = new ArrayList<>();

  @Test
  void theCheapestPathDependsOnTheAmountAndAvoidsWhatHasFailed() {
    advertise(1, List.of(link(2, COIN, 0, 0), link(3, COIN, 0, 0)));
    advertise(2, List.of(link(4, COIN, 10, 0), link(1, COIN, 0, 0)));
    advertise(3, List.of(link(4, COIN, 0, 1_000)));

    assertThat(best(COIN, 4, 1_000, Set.of())).containsExactly(node(1), node(3), node(4), PAYEE);
    assertThat(best(COIN, 4, 100_000, Set.of())).containsExactly(node(1), node(2), node(4), PAYEE);
    assertThat(best(COIN, 4, 1_000, Set.of(new Paths.Edge(node(3), node(4)))))
        .containsExactly(node(1), node(2), node(4), PAYEE);
    assertThat(best(COIN, 4, 1_000, Set.of(new Paths.Edge(node(4), PAYEE)))).isEmpty();
  }

  @Test
  void aPathHasAtMostEightHubsAndNeverPassesThePayer() {
    for (int hub = 1; hub < 9; hub++) {
      advertise(hub, List.of(link(hub + 1, COIN, 1, 0), link(50, COIN, 0, 0)));
    }
    advertise(50, List.of(link(9, COIN, 0, 0)));

    assertThat(best(COIN, 8, 5, Set.of())).hasSize(9);
    assertThat(best(COIN, 9, 5, Set.of())).isEmpty();
  }

  @Test
  void anotherAssetIsReachedOnlyThroughAnExchange() {
    advertise(1, List.of(link(2, COIN, 0, 0)));
    advertise(2, List.of(link(3, FAR, 1, 0)));
    assertThat(best(FAR, 3, 9, Set.of())).isEmpty();

    adverts.remove(1);
    advertise(2, List.of(link(3, FAR, 1, 0)), new Advert.Exchange(COIN, FAR, Rate.parse("1.5")));

    assertThat(find(FAR, 3, 9, Set.of()))
        .containsExactly(
            new Paths.Path(
                List.of(
                    new Stop(node(1), COIN),
                    new Stop(node(2), COIN),
                    new Stop(node(3), FAR),
                    new Stop(PAYEE, FAR)),
                Amount.of(15)));
  }

  @Test
  void exchangesThatGainInACircleDoNotMakeTheSearchEndless() {
    for (int hub = 1; hub <= 30; hub++) {
      advertise(
          hub,
          IntStream.rangeClosed(1, 30)
              .boxed()
              .flatMap(next -> Stream.of(link(next, COIN, 0, 0), link(next, FAR, 0, 0)))
              .toList(),
          new Advert.Exchange(COIN, FAR, Rate.parse("1/2")),
          new Advert.Exchange(FAR, COIN, Rate.parse("1/2")));
    }

    assertThat(best(FAR, 30, 1_000_000, Set.of())).hasSizeBetween(2, 9).doesNotHaveDuplicates();
  }

  private List<Address> best(Asset asset, int payeeHub, long amount, Set<Paths.Edge> avoided) {
    return find(asset, payeeHub, amount, avoided).stream()
        .limit(1)
        .flatMap(path -> path.stops().stream())
        .map(Stop::node)
        .toList();
  }

  private List<Paths.Path> find(Asset asset, int payeeHub, long amount, Set<Paths.Edge> avoided) {
    return Paths.find(
        new Paths.Search(
            PAYER,
            COIN,
            new Stop(PAYEE, asset),
            List.of(node(payeeHub)),
            Amount.of(amount),
            avoided),
        adverts,
        node(1)::equals);
  }

  private void advertise(int hub, List<Advert.Link> links, Advert.Exchange... exchanges) {
    adverts.add(
        new Advert(
            node(hub),
            1,
            new Advert.Offer(List.of(), links, List.of(exchanges)),
            Signature.of(new byte[Signature.LENGTH])));
  }

  private static Advert.Link link(int to, Asset asset, long flat, int ppm) {
    return new Advert.Link(new Stop(node(to), asset), new FeeTerms(Amount.of(flat), ppm));
  }

  private static Address node(int number) {
    return new Address(0, 0, number);
  }
}
