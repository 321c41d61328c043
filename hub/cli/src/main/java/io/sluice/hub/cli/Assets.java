package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The chains and assets of a node, by the names that people use. */
final class Assets {
  /** An asset of the node. */
  record Known(long chainId, String assetId, Denomination unit) {
    String format(Amount amount) {
      return unit.format(amount.units());
    }
  }

  private final List<Known> known = new ArrayList<>();

  Assets(JsonNode chains) {
    for (JsonNode chain : chains) {
      for (JsonNode asset : chain.path("assets")) {
        Denomination unit =
            new Denomination(asset.path("symbol").asText(), asset.path("decimals").asInt());
        known.add(new Known(chain.path("chainId").asLong(), asset.path("assetId").asText(), unit));
      }
    }
  }

  /** The chain that was asked for, or else the only one. */
  long chain(@Nullable Long chainId) {
    List<Long> ids = on(chainId).stream().map(Known::chainId).distinct().toList();
    if (ids.size() > 1) {
      throw new CommandFailure("the node is on the chains " + ids + ": pick one with --chain");
    }
    return ids.get(0);
  }

  Known named(String symbol, @Nullable Long chainId) {
    List<Known> candidates = on(chainId);
    List<Known> matches =
        candidates.stream()
            .filter(asset -> asset.unit().symbol().equalsIgnoreCase(symbol))
            .toList();
    if (matches.isEmpty()) {
      List<String> symbols = candidates.stream().map(a -> a.unit().symbol()).distinct().toList();
      throw Reason.UNKNOWN_ASSET.exception(
          "no asset is called " + symbol + "; there is " + String.join(", ", symbols));
    }
    if (matches.size() > 1) {
      throw new CommandFailure(symbol + " is on several chains: pick one with --chain");
    }
    return matches.get(0);
  }

  Optional<Known> find(long chainId, String assetId) {
    return known.stream()
        .filter(asset -> asset.chainId() == chainId && asset.assetId().equalsIgnoreCase(assetId))
        .findFirst();
  }

  /** Anyone can deposit any token, so a channel may hold one that the node has no name for. */
  String format(long chainId, String assetId, JsonNode amount) {
    BigInteger units = new BigInteger(amount.asText("0"));
    return find(chainId, assetId)
        .map(asset -> asset.unit().format(units))
        .orElse(units + " base units of " + assetId);
  }

  /** An amount of a row that names its own chain and asset. */
  String format(JsonNode row, String field) {
    return format(row.path("chainId").asLong(), row.path("assetId").asText(), row.path(field));
  }

  /** For an asset with no name, base units. */
  Denomination unitOf(JsonNode chainId, JsonNode assetId) {
    return find(chainId.asLong(), assetId.asText())
        .map(Known::unit)
        .orElse(new Denomination("units", 0));
  }

  private List<Known> on(@Nullable Long chainId) {
    List<Known> assets =
        known.stream().filter(asset -> chainId == null || asset.chainId() == chainId).toList();
    if (assets.isEmpty()) {
      throw Reason.UNKNOWN_CHAIN.exception("the node is not on chain " + chainId);
    }
    return assets;
  }
}
