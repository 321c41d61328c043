package io.sluice.hub.cli.paywall;

import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects a paywall's prices as they were typed. A mistake is an {@link IllegalArgumentException}.
 */
public final class TypedPrices {
  private final Assets assets;
  private final @Nullable Long chainId;
  private final Map<List<String>, PriceList.Route> routes = new LinkedHashMap<>();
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

  public void add(RoutePath path, Amount price, String description) {
    PriceList.Route earlier =
        routes.putIfAbsent(path.names(), new PriceList.Route(path, price, description));
    if (earlier != null) {
      throw new IllegalArgumentException(
          earlier.path()
              + " has a price already"
              + (path.names().isEmpty() ? ", perhaps from --price" : ""));
    }
  }

  public PriceList list() {
    if (!routes.containsKey(List.<String>of())) {
      throw new IllegalArgumentException(
          "the other paths have no price: give --price, or a route for /, which may be free");
    }
    if (asset == null) {
      throw new IllegalArgumentException("every route is free: give one a price");
    }
    return new PriceList(asset.chainId(), asset.assetId(), List.copyOf(routes.values()));
  }
}
