package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Divides an amount among routes. A payer knows its own balances, and of other links only that they
 * were short of some amount. It expects half of that of such a link, and more only if it must, so
 * that each further failure halves the doubt. It takes few routes, and loads them in proportion to
 * their room, so that no part is a tiny remainder.
 */
public final class Splitter {
  /** What is expected of a short link is counted in sixteenths of what it failed at. */
  private static final int STEPS = 16;

  /** A route with less room than this fraction of the amount is a last resort. */
  private static final BigInteger SMALL = BigInteger.valueOf(2L * PartTag.MAX_PARTS);

  /**
   * A route, and the channel that it starts in.
   *
   * @param available what the payer can spend in that channel
   */
  public record Candidate(ChannelId channel, Amount available, List<Stop> path, List<Leg> legs) {
    /** What the payer must lock for this much to arrive. */
    Amount price(Amount delivered) {
      Amount locked = delivered;
      for (int i = legs.size() - 1; i >= 0; i--) {
        locked = legs.get(i).terms().price(locked).orElse(Amount.MAX);
      }
      return locked;
    }

    Amount delivers(Amount locked) {
      Amount left = locked;
      for (Leg leg : legs) {
        left = leg.terms().forwardable(left);
      }
      return left;
    }
  }

  /** What one route is to deliver. */
  public record Portion(Candidate route, Amount amount) {}

  /** A part that is under way. */
  public record Load(List<Stop> path, Amount amount) {}

  /**
   * What is to be divided.
   *
   * @param mostToLock for all the new parts, fees included
   * @param payeeHubs each as often as the payee has channels with it
   */
  public record Task(
      Amount amount,
      Amount mostToLock,
      List<Load> alive,
      List<Shortage> shortages,
      List<Address> payeeHubs) {}

  private final Task task;
  private final List<Candidate> cheapestFirst;

  private Splitter(Task task, List<Candidate> candidates) {
    this.task = task;
    this.cheapestFirst =
        candidates.stream()
            .sorted(Comparator.comparing(route -> route.price(task.amount())))
            .toList();
  }

  /** Empty if the routes cannot carry it. If every way is too dear, it gives the cheapest. */
  public static List<Portion> split(Task task, List<Candidate> candidates) {
    Splitter splitter = new Splitter(task, candidates);
    List<List<Portion>> tooDear = new ArrayList<>();
    for (int step = STEPS / 2; step <= STEPS; step++) {
      for (boolean byRoom : List.of(true, false)) {
        List<Portion> filled = splitter.fill(step, byRoom);
        if (filled.isEmpty()) {
          continue;
        }
        for (List<Portion> way : List.of(splitter.inProportion(filled), splitter.inTurn(filled))) {
          if (!priceOf(way).exceeds(task.mostToLock())) {
            return way;
          }
          tooDear.add(way);
        }
      }
    }
    return tooDear.stream().min(Comparator.comparing(Splitter::priceOf)).orElse(List.of());
  }

  /** What the payer locks for them all. */
  public static Amount priceOf(List<Portion> portions) {
    return Amount.clamped(sum(portions, portion -> portion.route().price(portion.amount())));
  }

  /** What these parts have on a link. */
  public static Amount loadOn(Paths.Edge edge, List<Load> loads) {
    return Amount.clamped(sum(loads, load -> edge.isOn(load.path()) ? load.amount() : Amount.ZERO));
  }

  /** Fills one route after another, the roomiest or else the cheapest, until they have enough. */
  private List<Portion> fill(int step, boolean byRoom) {
    Amount least =
        new Amount(step == STEPS ? BigInteger.ZERO : task.amount().units().divide(SMALL));
    List<Portion> filled = new ArrayList<>();
    while (sum(filled, Portion::amount).compareTo(task.amount().units()) < 0) {
      Stream<Portion> rooms =
          cheapestFirst.stream()
              .map(route -> new Portion(route, roomOf(route, filled, step)))
              .filter(room -> room.amount().exceeds(least));
      Optional<Portion> next =
          byRoom
              ? rooms.reduce((best, other) -> other.amount().exceeds(best.amount()) ? other : best)
              : rooms.findFirst();
      if (next.isEmpty() || task.alive().size() + filled.size() >= PartTag.MAX_PARTS) {
        return List.of();
      }
      filled.add(next.get());
    }
    return filled;
  }

  private Amount roomOf(Candidate route, List<Portion> filled, int step) {
    Amount taken =
        priceOf(
            filled.stream()
                .filter(portion -> portion.route().channel().equals(route.channel()))
                .toList());
    BigInteger room =
        route
            .delivers(Amount.clamped(route.available().units().subtract(taken.units())))
            .units()
            .min(task.amount().units());
    List<Load> planned =
        filled.stream().map(portion -> new Load(portion.route().path(), portion.amount())).toList();
    for (Shortage shortage : task.shortages()) {
      if (shortage.edge().isOn(route.path())) {
        room = room.min(roomOn(shortage, route.path(), planned, step));
      }
    }
    return Amount.clamped(room);
  }

  /** A hub refuses a lock that none of its channels with the next node can take alone. */
  private BigInteger roomOn(Shortage shortage, List<Stop> path, List<Load> planned, int step) {
    Paths.Edge edge = shortage.edge();
    boolean isLast = edge.next().equals(path.get(path.size() - 1).node());
    int channels = isLast ? Math.max(1, Collections.frequency(task.payeeHubs(), edge.hub())) : 1;
    BigInteger refused = shortage.refused().units();
    BigInteger tooMuch =
        refused
            .multiply(BigInteger.valueOf(channels))
            .add(shortage.beside().units())
            .subtract(loadOn(edge, task.alive()).units());
    BigInteger room = expectedOf(tooMuch, step).subtract(loadOn(edge, planned).units());
    return channels == 1 ? room : room.min(expectedOf(refused, step));
  }

  private static BigInteger expectedOf(BigInteger tooMuch, int step) {
    return divideUp(tooMuch.multiply(BigInteger.valueOf(step)), BigInteger.valueOf(STEPS))
        .min(tooMuch.subtract(BigInteger.ONE));
  }

  private List<Portion> inProportion(List<Portion> filled) {
    BigInteger left = task.amount().units();
    BigInteger roomLeft = sum(filled, Portion::amount);
    List<Portion> portions = new ArrayList<>();
    for (Portion room : filled) {
      BigInteger share = divideUp(left.multiply(room.amount().units()), roomLeft);
      if (share.signum() > 0) {
        portions.add(new Portion(room.route(), new Amount(share)));
      }
      left = left.subtract(share);
      roomLeft = roomLeft.subtract(room.amount().units());
    }
    return portions;
  }

  /** The last route takes only what the others leave, which costs less if it is the dearest. */
  private List<Portion> inTurn(List<Portion> filled) {
    List<Portion> portions = new ArrayList<>(filled.subList(0, filled.size() - 1));
    Amount rest = task.amount().minus(new Amount(sum(portions, Portion::amount)));
    portions.add(new Portion(filled.get(filled.size() - 1).route(), rest));
    return portions;
  }

  private static BigInteger divideUp(BigInteger dividend, BigInteger divisor) {
    return dividend.add(divisor).subtract(BigInteger.ONE).divide(divisor);
  }

  private static <T> BigInteger sum(List<T> items, Function<T, Amount> amount) {
    return items.stream().map(amount).map(Amount::units).reduce(BigInteger.ZERO, BigInteger::add);
  }
}
