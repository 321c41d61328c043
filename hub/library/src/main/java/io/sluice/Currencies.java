package io.sluice;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The assets that a peer carries. */
record Currencies(Supplier<List<ChainConfig>> chains) {
  private static final Denomination UNKNOWN = new Denomination("units", 0);

  private record Carried(long chainId, AssetConfig asset) {
    String symbol() {
      return asset.symbol();
    }
  }

  Money parse(String text, @Nullable Long chainId) {
    String[] words = text.strip().split("\\s+", 2);
    if (words.length != 2) {
      throw new IllegalArgumentException("expected an amount and its symbol, such as 1.5 USDC");
    }
    List<Carried> carried =
        chains.get().stream()
            .filter(chain -> chainId == null || chain.ledger().chainId() == chainId)
            .flatMap(
                chain ->
                    chain.assets().stream()
                        .map(asset -> new Carried(chain.ledger().chainId(), asset)))
            .toList();
    List<Carried> fitting = Symbols.find(words[1], carried, Carried::symbol);
    if (fitting.isEmpty()) {
      throw new IllegalArgumentException("the peer carries no asset called " + words[1]);
    }
    if (fitting.stream().map(Carried::chainId).distinct().count() < fitting.size()) {
      throw new IllegalArgumentException(
          words[1] + " could be any of " + fitting.stream().map(Carried::symbol).toList());
    }
    if (fitting.size() > 1) {
      throw new IllegalArgumentException(words[1] + " is on several chains: name one");
    }
    Carried found = fitting.get(0);
    Denomination unit = found.asset().denomination();
    return new Money(found.chainId(), found.asset().token(), unit, unit.parse(words[0]));
  }

  /** An old payment may be in an asset that the peer no longer carries. */
  Money of(long chainId, Address token, Amount amount) {
    Denomination unit =
        chains.get().stream()
            .filter(chain -> chain.ledger().chainId() == chainId)
            .flatMap(chain -> chain.asset(token).stream())
            .map(AssetConfig::denomination)
            .findFirst()
            .orElse(UNKNOWN);
    return new Money(chainId, token, unit, amount);
  }

  /** Fails for a bad invoice or address, and throws if it is in another asset than the money. */
  CompletableFuture<Amount> inAssetOf(String invoice, Money money) {
    Asset asset;
    try {
      asset = InvoiceText.parseAny(invoice).terms().asset();
    } catch (RefusedException e) {
      return CompletableFuture.failedFuture(Errors.of(e));
    }
    return CompletableFuture.completedFuture(
        money.inAssetOf(of(asset.ledger().chainId(), asset.token(), Amount.ZERO)));
  }
}
