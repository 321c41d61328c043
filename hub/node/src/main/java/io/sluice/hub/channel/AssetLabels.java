package io.sluice.hub.channel;

import io.micrometer.core.instrument.Tags;
import io.sluice.hub.chain.Chains;
import io.sluice.protocol.value.Address;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Optional;

/** Names an asset in the metrics. Only a carried asset has labels, so strangers add no series. */
public record AssetLabels(Tags tags, int decimals) {
  public static Optional<AssetLabels> of(Chains chains, long chainId, Address token) {
    return chains.all().stream()
        .filter(chain -> chain.config().ledger().chainId() == chainId)
        .findFirst()
        .flatMap(chain -> chain.config().asset(token))
        .map(
            asset ->
                new AssetLabels(
                    Tags.of("chain", Long.toString(chainId), "asset", asset.symbol()),
                    asset.denomination().decimals()));
  }

  /** Metrics give amounts as people type them. */
  public double whole(BigInteger units) {
    return new BigDecimal(units, decimals).doubleValue();
  }
}
