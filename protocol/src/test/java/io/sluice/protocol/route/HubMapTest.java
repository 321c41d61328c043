package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HubMapTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  private static final int SELF = 1;
  private static final int HONEST = 2;
  private static final int MIDDLE = 3;
  private static final int TARGET = 4;
  private static final int LIAR = 5;

  @Test
  void aShortCutThatOnlyItsNearEndNamesLosesToALongerWay() {
    assertThat(
            nearest(
                advert(TARGET, MIDDLE),
                advert(MIDDLE, HONEST),
                advert(HONEST),
                advert(LIAR, TARGET)))
        .containsExactly(hub(HONEST));
  }

  @Test
  void aLinkThatHasFundsOnOneSideOnlyStillCarriesMessages() {
    assertThat(nearest(advert(TARGET), advert(MIDDLE, TARGET), advert(HONEST, MIDDLE)))
        .containsExactly(hub(HONEST));
  }

  @Test
  void noWayLeadsBackThroughOurselves() {
    assertThat(nearest(advert(TARGET, SELF), advert(SELF, HONEST), advert(HONEST))).isEmpty();
  }

  private static List<Address> nearest(Advert... adverts) {
    return new HubMap(List.of(adverts))
        .nearest(hub(TARGET), hub(SELF), Set.of(hub(HONEST), hub(LIAR))::contains);
  }

  private static Advert advert(int hub, int... links) {
    return new Advert(
        hub(hub),
        1,
        new Advert.Offer(
            List.of(),
            IntStream.of(links)
                .mapToObj(to -> new Advert.Link(new Stop(hub(to), ASSET), FeeTerms.FREE))
                .toList(),
            List.of()),
        new Signature(Bytes32.ZERO, Bytes32.ZERO));
  }

  private static Address hub(int number) {
    return new Address(0, 0, number);
  }
}
