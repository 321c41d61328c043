package io.sluice.wire.limit;

import static io.sluice.wire.limit.FairShare.Yields.TO_ANYONE;
import static io.sluice.wire.limit.FairShare.Yields.TO_OTHER_OWNERS;
import static io.sluice.wire.limit.FairShare.Yields.TO_SMALLER_OWNERS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A holding's name is its owner's letter and a number. */
class FairShareTest {
  private final FairShare share = new FairShare(10);
  private final Map<String, FairShare.Holding> holdings = new HashMap<>();
  private final List<String> evicted = new ArrayList<>();

  @Test
  void theLargestOwnerLosesItsOldestAndWhatYieldsToAnyoneFirst() {
    take("b1", 2, TO_ANYONE);
    take("a1", 4, TO_SMALLER_OWNERS);
    take("a2", 2, TO_ANYONE);
    take("a3", 2, TO_ANYONE);
    assertThat(evicted).isEmpty();

    assertThat(take("a4", 1, TO_SMALLER_OWNERS)).isTrue();
    assertThat(take("c1", 4, TO_ANYONE)).isTrue();

    assertThat(evicted).containsExactly("a2", "a3", "a1");
  }

  @Test
  void workUnderWayIsNotLostToItsOwnOwnerOrAnEqual() {
    take("a1", 5, TO_ANYONE);
    holdings.get("a1").yieldTo(TO_SMALLER_OWNERS);
    take("b1", 5, TO_SMALLER_OWNERS);

    assertThat(take("a2", 1, TO_SMALLER_OWNERS)).isFalse();
    assertThat(take("c1", 5, TO_ANYONE)).isFalse();

    assertThat(evicted).isEmpty();
  }

  @Test
  void amongEqualsTheOldestOwnerGivesWay() {
    take("a1", 5, TO_OTHER_OWNERS);
    take("b1", 5, TO_OTHER_OWNERS);

    assertThat(take("c1", 5, TO_OTHER_OWNERS)).isTrue();

    assertThat(evicted).containsExactly("a1");
    assertThat(holdings.get("a1").add(1)).isFalse();
  }

  @Test
  void evictionPausesWhileTheEvictedStillHoldTheirMemory() {
    take("a1", 10, TO_ANYONE);
    take("a2", 10, TO_ANYONE);
    take("a3", 10, TO_ANYONE);

    assertThat(share.isBacklogged()).isTrue();
    assertThat(take("a4", 10, TO_ANYONE)).isFalse();
    holdings.get("a4").close();
    holdings.get("a1").add(-10);
    assertThat(take("a5", 10, TO_ANYONE)).isTrue();

    assertThat(evicted).containsExactly("a1", "a2", "a3");
    evicted.forEach(name -> holdings.get(name).close());
    assertThat(share.isBacklogged()).isFalse();
  }

  @Test
  void whatIsGivenBackIsFreeOnlyOnce() {
    take("a1", 10, TO_SMALLER_OWNERS);
    holdings.get("a1").close();
    holdings.get("a1").close();
    holdings.get("a1").add(-10);

    assertThat(take("a2", 10, TO_SMALLER_OWNERS)).isTrue();
    assertThat(take("a3", 1, TO_SMALLER_OWNERS)).isFalse();
  }

  private boolean take(String name, long amount, FairShare.Yields yields) {
    FairShare.Holding holding = share.open(name.charAt(0), yields, () -> evicted.add(name));
    holdings.put(name, holding);
    return holding.add(amount);
  }
}
