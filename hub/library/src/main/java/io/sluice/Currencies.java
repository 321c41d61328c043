package io.sluice;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The assets that a peer carries. */
record Currencies(Supplier<List<ChainConfig>> chains) {
  private static final Denomination UNKNOWN = new Denomination("units", 0);

  Money parse(String text, @Nullable Long chainId) {
    String[] words = text.strip().split("\\s+", -1);
    if (words.length != 2) {
      throw new IllegalArgumentException("expected an amount and its symbol, such as 1.5 ETH");
    }
    List<Money> fitting =
        chains.get().stream()
            .filter(chain -> chainId == null || chain.ledger().chainId() == chainId)
            .flatMap(
                chain ->
                    chain.assets().stream()
                        .filter(asset -> asset.symbol().equalsIgnoreCase(words[1]))
                        .map(
                            asset ->
                                new Money(
                                    chain.ledger().chainId(),
                                    asset.token(),
                                    asset.denomination(),
                                    asset.denomination().parse(words[0]))))
            .toList();
    if (fitting.size() != 1) {
      throw new IllegalArgumentException(
          fitting.isEmpty()
              ? "the peer carries no asset called " + words[1]
              : words[1] + " is on several chains: name one");
    }
    return fitting.get(0);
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
}
