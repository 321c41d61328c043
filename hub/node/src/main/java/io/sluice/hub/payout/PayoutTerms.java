package io.sluice.hub.payout;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.payout.PayoutRule;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** What the settings say of the earnings in one channel and asset. */
record PayoutTerms(Settings settings, Chain chain, AssetConfig asset, ChannelId channel) {
  Optional<Address> beneficiary() {
    return Optional.of(get(Setting.BENEFICIARY))
        .filter(text -> !text.isEmpty())
        .map(Address::parse);
  }

  PayoutRule rule() {
    return new PayoutRule(
        get(Setting.PAYOUT_THRESHOLD),
        get(Setting.PAYOUT_EXHAUSTED_PERCENT),
        get(Setting.PAYOUT_MAX_FEE_PPM));
  }

  /** Where none is set, it is what a hub asks that has this node's coin price. */
  Amount hubFee() {
    Amount set = get(Setting.PAYOUT_FEE);
    return set.equals(Amount.MAX) ? rules().askedWithdrawalFee(chain.view().gas()) : set;
  }

  /** What one kind of call costs today in the asset, if that is known. */
  Optional<Amount> costOf(ToLongFunction<GasUse> call) {
    Gas today = chain.view().gas();
    return rules().costOf(call.applyAsLong(today.use()), today);
  }

  private AssetRules rules() {
    return asset.rules();
  }

  /** An alarm's sentence. */
  String waits(String why) {
    return "Payouts of %s on chain %d wait: %s."
        .formatted(asset.symbol(), chain.config().ledger().chainId(), why);
  }

  String waitsForPrice() {
    return waits("the node cannot weigh their gas. Set coinPrice for this asset");
  }

  String waitsForBeneficiary(Address beneficiary) {
    return waits(beneficiary + " does not take " + asset.symbol() + ". Name another beneficiary");
  }

  private <T> T get(Setting<T> setting) {
    return settings.get(
        setting, Settings.scopeOf(new Asset(chain.config().ledger(), asset.token()), channel));
  }
}
