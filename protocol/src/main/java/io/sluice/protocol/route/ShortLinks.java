package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The links that have lately had too little for a payer's locks. Balances change, so the amount
 * that a link is suspected for doubles every two minutes, and after ten it is forgotten. It is not
 * safe for two threads.
 */
public final class ShortLinks {
  static final int MOST_LINKS = 256;
  static final Duration DOUBLING = Duration.ofMinutes(2);
  static final Duration LIFE = Duration.ofMinutes(10);

  /** Oldest first. */
  private final Map<Link, Seen> links = new LinkedHashMap<>();

  private record Link(Paths.Edge edge, Asset asset) {}

  private record Seen(BigInteger tooMuch, Instant time) {}

  /** The asset is the payee's. */
  public void learn(Shortage shortage, Asset asset, Instant now) {
    Link link = new Link(shortage.edge(), asset);
    links.remove(link);
    links.put(link, new Seen(shortage.refused().units().add(shortage.beside().units()), now));
    if (links.size() > MOST_LINKS) {
      links.remove(links.keySet().iterator().next());
    }
  }

  /** Those that are likely to be short of this much. */
  public List<Shortage> shortOf(Amount amount, Asset asset, Instant now) {
    if (links.isEmpty()) {
      return List.of();
    }
    links.values().removeIf(seen -> Duration.between(seen.time(), now).abs().compareTo(LIFE) >= 0);
    List<Shortage> likely = new ArrayList<>();
    links.forEach(
        (link, seen) -> {
          int doublings = (int) Duration.between(seen.time(), now).abs().dividedBy(DOUBLING);
          BigInteger tooMuch = seen.tooMuch().shiftLeft(doublings);
          if (link.asset().equals(asset) && tooMuch.compareTo(amount.units()) <= 0) {
            likely.add(new Shortage(link.edge(), new Amount(tooMuch), Amount.ZERO));
          }
        });
    return likely;
  }
}
