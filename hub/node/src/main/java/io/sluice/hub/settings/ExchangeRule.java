package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.call.Params;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import java.time.Duration;

/**
 * An asset that a hub takes in exchange for the one in whose settings this stands.
 *
 * @param gap between the two expiries; across chains it must cover the longest halt of either
 */
public record ExchangeRule(long fromChainId, Address fromToken, Rate rate, Duration gap) {
  static ExchangeRule read(Params json) {
    return new ExchangeRule(
        json.number("fromChainId", 1, Long.MAX_VALUE),
        json.address("fromAssetId"),
        json.parse("rate", Rate::parse),
        Duration.ofSeconds(
            json.optionalNumber("gapSeconds", 0, ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds())
                .orElse(0L)));
  }

  public boolean takes(Asset asset) {
    return asset.ledger().chainId() == fromChainId && asset.token().equals(fromToken);
  }

  JsonNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("fromChainId", fromChainId)
        .put("fromAssetId", fromToken.toString())
        .put("rate", rate.toString())
        .put("gapSeconds", gap.toSeconds());
  }
}
