package io.sluice.hub.paywall;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.Comparator;
import java.util.List;

/** The price of each route, in one asset. A route is a path and all that lies below it. */
public record PriceList(long chainId, Address token, List<Route> routes) {
  /** A price of zero is free. */
  public record Route(RequestPath path, Amount price, String description) {
    public Route {
      if (path.segments().size() != path.loose().size()
          || path.toString().matches(".*([;*]|::|%3F|%23|%3B).*")) {
        throw new IllegalArgumentException(
            "give a plain path, with no query or wildcard: it covers all that lies below it");
      }
    }

    private int depth() {
      return path.segments().size();
    }
  }

  public PriceList {
    routes = List.copyOf(routes);
    if (routes.stream().noneMatch(route -> route.depth() == 0)) {
      throw new IllegalArgumentException("no route is for /");
    }
  }

  /** The longest route that the path is surely in, or a longer and dearer one that it may be in. */
  public Route routeOf(RequestPath path) {
    Route sure =
        routes.stream()
            .filter(route -> startsWith(path.segments(), route.path().segments()))
            .max(Comparator.comparingInt(Route::depth))
            .orElseThrow();
    return routes.stream()
        .filter(
            route ->
                route.depth() > sure.depth()
                    && route.price().exceeds(sure.price())
                    && startsWith(path.loose(), route.path().loose()))
        .max(Comparator.comparing(Route::price))
        .orElse(sure);
  }

  private static boolean startsWith(List<String> path, List<String> prefix) {
    return path.size() >= prefix.size() && path.subList(0, prefix.size()).equals(prefix);
  }
}
