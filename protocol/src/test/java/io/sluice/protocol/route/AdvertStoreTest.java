package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hashes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AdvertStoreTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_000_000);
  private static final Address NEIGHBOUR = new Address(0, 0, 1);

  private final AdvertStore book = new AdvertStore();

  @Test
  void onlyANewerSignedAndCurrentAdvertIsNews() {
    Advert first = advert("hub", NOW);
    Advert.Offer other = new Advert.Offer(List.of("evil.example:1"), List.of(), List.of());

    assertThat(book.take(first, NEIGHBOUR, NOW)).isTrue();
    for (Advert stale :
        List.of(
            first,
            advert("hub", NOW.minusSeconds(1)),
            advert("hub", NOW.plus(Duration.ofHours(2))),
            advert("old", NOW.minus(AdvertStore.LIFE)),
            new Advert(first.hub(), first.version() + 1, other, first.signature()))) {
      assertThat(book.take(stale, NEIGHBOUR, NOW)).isFalse();
    }
    assertThat(book.all()).containsExactly(first);

    book.dropOld(NOW.plus(AdvertStore.LIFE));
    assertThat(book.all()).isEmpty();
  }

  @Test
  void aNeighbourThatInventsHubsPushesOutOnlyItsOwn() {
    Address inventor = new Address(0, 0, 2);
    Advert early = advert("early", NOW);
    Advert late = advert("late", NOW);

    book.take(early, NEIGHBOUR, NOW);
    IntStream.range(0, 1_100).forEach(i -> book.take(advert("invented " + i, NOW), inventor, NOW));
    book.take(late, NEIGHBOUR, NOW);

    assertThat(book.all()).hasSize(AdvertStore.MAX_HUBS).contains(early, late);
  }

  private static Advert advert(String name, Instant at) {
    return Advert.sign(
        at.toEpochMilli(), Advert.Offer.NOTHING, new PrivateKey(Hashes.keccak(name)));
  }
}
