package io.sluice.hub.cli.client;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentQuote;
import io.sluice.api.payment.PaymentSource;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Coins;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The chains and assets of a node, by the names that people use. */
public final class Assets {
  /** An asset of the node. */
  public record Known(long chainId, Address assetId, Denomination unit) {
    public String format(Amount amount) {
      return unit.format(amount.units());
    }
  }

  private final List<Known> known = new ArrayList<>();
  private final List<Known> quoted = new ArrayList<>();

  public Assets(List<ChainInfo> chains) {
    for (ChainInfo chain : chains) {
      for (AssetInfo asset : chain.assets()) {
        known.add(new Known(chain.chainId(), asset.assetId(), asset.denomination()));
      }
    }
  }

  /** The chain that was asked for, or else the only one. */
  public long chain(@Nullable Long chainId) {
    List<Long> ids = on(chainId).stream().map(Known::chainId).distinct().toList();
    if (ids.size() > 1) {
      throw new CommandFailure("the node is on the chains " + ids + ": pick one with --chain");
    }
    return ids.get(0);
  }

  public Known named(String symbol, @Nullable Long chainId) {
    List<Known> candidates = on(chainId);
    List<Known> matches = Symbols.find(symbol, candidates, asset -> asset.unit().symbol());
    if (matches.isEmpty()) {
      throw Reason.UNKNOWN_ASSET.exception(
          "no asset is called " + symbol + "; there is " + symbolsOf(candidates, ", "));
    }
    if (matches.stream().map(Known::chainId).distinct().count() < matches.size()) {
      throw Reason.UNKNOWN_ASSET.exception(
          symbol + " could be " + symbolsOf(matches, " or ") + ": type the whole symbol");
    }
    if (matches.size() > 1) {
      throw new CommandFailure(symbol + " is on several chains: pick one with --chain");
    }
    return matches.get(0);
  }

  public Optional<Known> find(long chainId, Address assetId) {
    return known.stream()
        .filter(asset -> asset.chainId() == chainId && asset.assetId().equals(assetId))
        .findFirst();
  }

  /** Anyone can deposit any token, so a channel may hold one that the node has no name for. */
  public String format(long chainId, Address assetId, BigInteger units) {
    return nameOf(chainId, assetId)
        .map(unit -> unit.format(units))
        .orElse(units + " base units of " + assetId);
  }

  public String format(long chainId, Address assetId, Amount amount) {
    return format(chainId, assetId, amount.units());
  }

  /** An asset that the node has no name for is counted in base units. */
  public Denomination unitOf(long chainId, Address assetId) {
    return nameOf(chainId, assetId).orElse(new Denomination("units", 0));
  }

  /** Whether the symbol names this asset, and no other of its chain. */
  public boolean names(String symbol, Known asset) {
    return Symbols.find(symbol, on(asset.chainId()), other -> other.unit().symbol())
        .equals(List.of(asset));
  }

  /** What a payment brings its payee. If the node has no name for that, what its payer gives. */
  public String amountOf(PaymentInfo payment) {
    PaymentSource source = payment.source();
    return source == null || nameOf(payment.chainId(), payment.assetId()).isPresent()
        ? format(payment.chainId(), payment.assetId(), payment.amount())
        : format(source.fromChainId(), source.fromAssetId(), source.fromAmount()) + ", exchanged";
  }

  /** From now on the quote's asset is shown by its name, though the node does not carry it. */
  public void learnFrom(PaymentQuote quote) {
    if (quote.symbol() != null && quote.decimals() != null) {
      quoted.add(
          new Known(
              quote.chainId(),
              quote.assetId(),
              new Denomination(quote.symbol(), quote.decimals())));
    }
  }

  private Optional<Denomination> nameOf(long chainId, Address assetId) {
    return Stream.concat(known.stream(), quoted.stream())
        .filter(asset -> asset.chainId() == chainId && asset.assetId().equals(assetId))
        .findFirst()
        .map(Known::unit)
        .or(() -> Coins.wellKnown(chainId, assetId).map(AssetConfig::denomination));
  }

  private static String symbolsOf(List<Known> assets, String separator) {
    return assets.stream()
        .map(asset -> asset.unit().symbol())
        .distinct()
        .collect(Collectors.joining(separator));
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
