package io.sluice.protocol.rules;

import io.sluice.protocol.value.Amount;

/**
 * A node's settings for one asset.
 *
 * @param revealCost what one reveal transaction is worth in this asset; zero if nobody has said
 * @param withdrawalFee the least for which a hub submits a peer's withdrawal
 * @param wholeUnit one of the asset, in base units
 */
public record AssetRules(Amount revealCost, Amount withdrawalFee, Amount wholeUnit) {
  /** The rules for an asset that the node no longer carries: every lock is worth revealing. */
  static final AssetRules NONE = new AssetRules(Amount.ZERO, Amount.MAX, Amount.of(1));
}
