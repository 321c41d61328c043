package io.sluice.hub.cli.paywall;

import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.config.RouteFile;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects a paywall's prices as they were typed. A mistake is an {@link IllegalArgumentException}.
 */
public final class TypedPrices {
  private final Assets assets;
  private final @Nullable Long chainId;
  private final List<PriceList.Route> routes = new ArrayList<>();
  private Assets.@Nullable Known asset;

  public TypedPrices(Assets assets, @Nullable Long chainId) {
    this.assets = assets;
    this.chainId = chainId;
  }

  public Amount parse(String price) {
    try {
      return price.matches("(?i)free|0") ? Amount.ZERO : amountOf(TypedAmount.parse(price));
    } catch (RefusedException unknownAsset) {
      throw new IllegalArgumentException(unknownAsset.getMessage(), unknownAsset);
    }
  }

  private Amount amountOf(TypedAmount price) {
    Assets.Known named = assets.named(price.symbol(), chainId);
    if (asset != null && !asset.equals(named)) {
      throw new IllegalArgumentException(
          "one paywall takes one asset, and an earlier price is in " + asset.unit().symbol());
    }
    asset = named;
    return price.in(named);
  }

  public void add(RoutePath path, Amount price, RouteFile.Terms terms) {
    if (terms.metered() && price.isZero()) {
      throw new IllegalArgumentException(
          "a metered route needs a price, which is the most that a request can cost");
    }
    for (PriceList.Route earlier : routes) {
      boolean forAll = earlier.methods().isEmpty() && terms.methods().isEmpty();
      if (earlier.path().names().equals(path.names())
          && (forAll || !Collections.disjoint(earlier.methods(), terms.methods()))) {
        throw new IllegalArgumentException(
            earlier.path()
                + " has a price already"
                + (!forAll
                    ? " for one of these methods"
                    : path.names().isEmpty() ? ", perhaps from --price" : ""));
      }
    }
    routes.add(
        new PriceList.Route(
            path, price, terms.description(), terms.metered(), terms.methods(), terms.statuses()));
  }

  public PriceList list() {
    if (routes.stream()
        .noneMatch(route -> route.path().names().isEmpty() && route.methods().isEmpty())) {
      throw new IllegalArgumentException(
          "the other paths have no price: give --price, or a route for / with no methods, which may be free");
    }
    if (asset == null) {
      throw new IllegalArgumentException("every route is free: give one a price");
    }
    return new PriceList(asset.chainId(), asset.assetId(), asset.unit(), routes);
  }
}
