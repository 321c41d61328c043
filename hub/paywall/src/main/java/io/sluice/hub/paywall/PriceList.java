package io.sluice.hub.paywall;

import io.sluice.hub.x402.RequestPath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.Comparator;
import java.util.List;

/** The price of each route, in one asset. */
public record PriceList(long chainId, Address token, List<Route> routes) {
  /**
   * A price of zero is free.
   *
   * @param metered whether the service names each request's cost, up to the price
   */
  public record Route(RoutePath path, Amount price, String description, boolean metered) {
    public Route(RoutePath path, Amount price, String description) {
      this(path, price, description, false);
    }
  }

  public PriceList {
    routes = List.copyOf(routes);
    if (routes.stream().noneMatch(route -> route.path().names().isEmpty())) {
      throw new IllegalArgumentException("no route is for /");
    }
  }

  /**
   * The dearest route that any server might take the path to be in. A narrower route, such as
   * /docs/free within /docs, overrides a wider one only if every server takes the path to be in it.
   */
  public Route routeOf(RequestPath path) {
    List<RoutePath> sure =
        routes.stream().map(Route::path).filter(route -> route.surelyCovers(path)).toList();
    return routes.stream()
        .filter(route -> route.path().mayCover(path))
        .filter(route -> sure.stream().noneMatch(other -> other.isWithin(route.path())))
        .max(Comparator.comparing(Route::price))
        .orElseThrow();
  }
}
