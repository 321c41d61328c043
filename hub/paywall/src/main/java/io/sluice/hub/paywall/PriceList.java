package io.sluice.hub.paywall;

import io.sluice.hub.x402.RequestPath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The price of each route, in one asset. */
public final class PriceList {
  private static final Pattern DOT_SEGMENT = Pattern.compile("(?i)/(\\.|%2e){1,2}(/|$)");

  private final long chainId;
  private final Address token;
  private final Denomination unit;
  private final List<Route> forOtherMethods;
  private final Map<String, List<Route>> byMethod = new HashMap<>();
  private final int depth;
  private final Amount highestPrice;

  /**
   * A price of zero is free.
   *
   * @param metered whether the service names each request's cost, up to the price
   * @param methods in upper case; empty for all that no route of the same path names
   * @param statuses those that are charged
   * @param usualStatuses whether those of the paywall's default are too
   */
  public record Route(
      RoutePath path,
      Amount price,
      String description,
      boolean metered,
      Set<String> methods,
      Set<Integer> statuses,
      boolean usualStatuses) {
    /** With no statuses, the paywall's default ones are charged. */
    public Route(
        RoutePath path,
        Amount price,
        String description,
        boolean metered,
        Set<String> methods,
        Set<Integer> statuses) {
      this(path, price, description, metered, methods, statuses, statuses.isEmpty());
    }

    public Route(RoutePath path, Amount price, String description) {
      this(path, price, description, false, Set.of(), Set.of());
    }

    /**
     * For a request that may be in either: the dearer, which charges the statuses of both. Else a
     * buyer could name a dearer route that does not charge the answer that it really gets.
     */
    Route or(Route other) {
      if (other.price.exceeds(price)) {
        return other.or(this);
      } else if (other.price.isZero()
          || (statuses.containsAll(other.statuses) && (usualStatuses || !other.usualStatuses))) {
        return this;
      }
      Set<Integer> both = new HashSet<>(statuses);
      both.addAll(other.statuses);
      return new Route(
          path, price, description, metered, methods, both, usualStatuses || other.usualStatuses);
    }
  }

  /** Shows its prices in base units. */
  public PriceList(long chainId, Address token, List<Route> routes) {
    this(chainId, token, new Denomination("units", 0), routes);
  }

  public PriceList(long chainId, Address token, Denomination unit, List<Route> routes) {
    this.chainId = chainId;
    this.token = token;
    this.unit = unit;
    this.forOtherMethods = routes.stream().filter(route -> route.methods().isEmpty()).toList();
    if (forOtherMethods.stream().noneMatch(route -> route.path().names().isEmpty())) {
      throw new IllegalArgumentException("no route is for / and every method");
    }
    routes.stream()
        .flatMap(route -> route.methods().stream())
        .forEach(method -> byMethod.put(method, overridden(forOtherMethods, routes, method)));
    if (!byMethod.isEmpty()) {
      // Servers run a GET's handler for a HEAD.
      byMethod.put(
          "HEAD", overridden(byMethod.getOrDefault("GET", forOtherMethods), routes, "HEAD"));
    }
    this.highestPrice =
        routes.stream().map(Route::price).max(Comparator.naturalOrder()).orElseThrow();
    this.depth = routes.stream().mapToInt(route -> route.path().names().size()).max().orElse(0);
  }

  public long chainId() {
    return chainId;
  }

  public Address token() {
    return token;
  }

  public Denomination unit() {
    return unit;
  }

  Amount highestPrice() {
    return highestPrice;
  }

  boolean dependsOnMethod() {
    return !byMethod.isEmpty();
  }

  /**
   * The dearest route that any server might take the path to be in. A narrower route, such as
   * /docs/free within /docs, overrides a wider one only if every server takes the path to be in it.
   */
  public Route routeOf(String method, RequestPath path) {
    List<Route> routes = byMethod.getOrDefault(method, forOtherMethods);
    List<RoutePath> sure =
        routes.stream().map(Route::path).filter(route -> route.surelyCovers(path)).toList();
    return routes.stream()
        .filter(route -> route.path().mayCover(path))
        .filter(route -> sure.stream().noneMatch(other -> other.isWithin(route.path())))
        .reduce(Route::or)
        .orElseThrow();
  }

  /**
   * The path that the service gets. That is the buyer's own spelling if it differs from the priced
   * one only below the deepest route, where no reading of it can change the price.
   */
  String spellingOf(String sent, RequestPath priced) {
    String plain = priced.toString();
    if (sent.equals(plain) || priced.segments().size() < depth) {
      return plain;
    }
    String top =
        depth == 0 ? "/" : "/" + String.join("/", priced.segments().subList(0, depth)) + "/";
    return sent.startsWith(top)
            && !sent.startsWith("//")
            && !DOT_SEGMENT.matcher(sent).find()
            && priced.names().stream().noneMatch(name -> name.text().isEmpty())
        ? RequestPath.printable(sent).replace("\\", "%5C")
        : plain;
  }

  /** The routes, each replaced by the one for the same path that names the method. */
  private static List<Route> overridden(List<Route> routes, List<Route> all, String method) {
    Map<List<String>, Route> byPath = new LinkedHashMap<>();
    routes.forEach(route -> byPath.put(route.path().names(), route));
    all.stream()
        .filter(route -> route.methods().contains(method))
        .forEach(route -> byPath.put(route.path().names(), route));
    return List.copyOf(byPath.values());
  }
}
