package io.sluice.hub.settings;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.mapping.Range;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An asset that a hub takes in exchange for the one in whose settings this stands.
 *
 * @param gap between the two expiries; across chains it must cover the longest halt of either
 */
public record ExchangeRule(long fromChainId, Address fromToken, Rate rate, Duration gap) {
  /** A rule as it is given and stored. */
  public record Written(
      @Range(min = 1) long fromChainId,
      Address fromAssetId,
      Rate rate,
      @Nullable Duration gapSeconds) {
    ExchangeRule toRule() {
      return new ExchangeRule(
          fromChainId, fromAssetId, rate, requireNonNullElse(gapSeconds, Duration.ZERO));
    }
  }

  public boolean takes(Asset asset) {
    return asset.ledger().chainId() == fromChainId && asset.token().equals(fromToken);
  }

  Written written() {
    return new Written(fromChainId, fromToken, rate, gap);
  }
}
