package io.sluice.hub.cli.payment;

import io.sluice.hub.cli.client.Assets;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Asset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Chooses the asset and chain to pay an invoice in, where they are not the invoice's own. */
final class SourceOption {
  @Option(
      names = "--from",
      paramLabel = "SYMBOL",
      description = "Pay in this asset, which a hub exchanges.")
  private @Nullable String symbol;

  @Option(names = "--from-chain", paramLabel = "ID", description = "Pay on this chain.")
  private @Nullable Long chainId;

  /** Whether nothing says what to pay in, as the node lacks the invoice's own asset. */
  boolean isOpenFor(Assets assets, Asset invoiced) {
    return symbol == null && assets.find(invoiced.ledger().chainId(), invoiced.token()).isEmpty();
  }

  /**
   * The asset to pay in.
   *
   * @param implied the symbol of an amount that the user gave, for when --from is left out
   */
  Assets.Known choose(Assets assets, Asset invoiced, Optional<String> implied) {
    Optional<Assets.Known> same = assets.find(invoiced.ledger().chainId(), invoiced.token());
    Optional<String> named =
        Optional.ofNullable(symbol)
            .or(() -> implied)
            .or(() -> same.map(asset -> asset.unit().symbol()));
    if (named.isEmpty()) {
      throw Reason.UNKNOWN_ASSET.exception(
          "the invoice is in an asset on chain "
              + invoiced.ledger().chainId()
              + " that this node does not carry: see --from and --max-amount");
    }
    return same.filter(asset -> chainId == null && assets.names(named.get(), asset))
        .orElseGet(() -> assets.named(named.get(), chainId));
  }
}
