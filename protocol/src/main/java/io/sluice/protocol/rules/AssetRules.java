package io.sluice.protocol.rules;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Amount;

/**
 * A node's settings for one asset.
 *
 * @param revealCost what one reveal transaction is worth in this asset; a smaller lock is dust
 * @param dustLimit the most that one channel may owe in dust, which is the amount at risk
 * @param withdrawalFee the least for which a hub submits a peer's withdrawal
 * @param unsecuredLimit the most that a peer with no gas lets one channel owe it in open locks
 */
public record AssetRules(
    Amount revealCost, Amount dustLimit, Amount withdrawalFee, Amount unsecuredLimit) {
  /** For an asset that is no longer carried: reveal everything. */
  static final AssetRules NONE = new AssetRules(Amount.ZERO, Amount.ZERO, Amount.MAX);

  public AssetRules(Amount revealCost, Amount dustLimit, Amount withdrawalFee) {
    this(revealCost, dustLimit, withdrawalFee, Amount.MAX);
  }

  public AssetRules withUnsecuredLimit(Amount limit) {
    return new AssetRules(revealCost, dustLimit, withdrawalFee, limit);
  }

  boolean isDust(Lock lock) {
    return revealCost.exceeds(lock.amount());
  }
}
