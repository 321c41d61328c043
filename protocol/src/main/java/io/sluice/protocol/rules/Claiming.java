package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.Map;

/**
 * Whether a node claims, unasked, a payout that the ledger kept as a credit. A hub also claims for
 * its peers, which may have no gas. Their recipient could burn any amount of it, so such a claim
 * gets little more than a plain transfer takes.
 *
 * @param ours whether the funds were the node's own, whoever was to get them
 * @param age how long the node has known of the credit
 * @param forOthersToday how many claims the whole node has made for others in the last day
 */
public record Claiming(boolean ours, boolean hub, Duration age, int forOthersToday) {
  private static final int MOST_FOR_OTHERS_A_DAY = 100;
  private static final Duration PATIENCE_FOR_OTHERS = Duration.ofHours(1);

  /** The most gas that the claim may take, or zero if it is not to be made now. */
  public long mostGas(
      Address asset,
      Amount amount,
      Map<Address, AssetRules> assets,
      Timing timing,
      ChainView chain) {
    // An owner that has gas goes first, or one of two claims would fail.
    boolean inTurn =
        ours
            || (hub
                && forOthersToday < MOST_FOR_OTHERS_A_DAY
                && age.compareTo(timing.syncPatience()) >= 0);
    if (!inTurn || !assets.containsKey(asset) || !chain.hasGas()) {
      return 0;
    }
    Gas gas = chain.gas();
    long usual = gas.use().transfer();
    long spare = (gas.affordable() - gas.use().reserve()) / 2;
    long worth = Math.min(new Worth(assets, gas).inGas(asset, amount), spare);
    if (worth < usual) {
      return 0;
    }
    return ours ? worth : Math.min(worth, usual + usual / 4);
  }

  /** Another's credit is looked at only for a while, so that strangers' do not pile up. */
  public boolean givesUp() {
    return !ours && age.compareTo(PATIENCE_FOR_OTHERS) > 0;
  }
}
