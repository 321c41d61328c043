package io.sluice.hub.payout;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.gasless.HubFees;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payout.PayoutRule;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import java.math.BigDecimal;
import java.util.List;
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

  /** What the node offers a hub for a withdrawal. Empty if it takes the fee that the hub names. */
  Optional<Amount> offeredFee() {
    return Optional.of(get(Setting.PAYOUT_FEE)).filter(set -> !set.equals(Amount.MAX));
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
        .formatted(
            asset.symbol(),
            chain.config().ledger().chainId(),
            new Chains(List.of(chain)).words().of(why));
  }

  String waitsForPrice() {
    return waits("the node cannot weigh their gas. Set coinPrice for this asset");
  }

  String waitsForLargerSum(Amount fee, Amount earnings) {
    Denomination unit = asset.denomination();
    return waits(
        "their fee of %s is more than %s%% of %s. %s"
            .formatted(
                unit.format(fee.units()),
                BigDecimal.valueOf(rule().maxFeePpm(), 4).stripTrailingZeros().toPlainString(),
                unit.format(earnings.units()),
                rule()
                    .leastFor(fee)
                    .map(
                        least ->
                            "They go out from " + unit.format(least) + ", or raise payoutMaxFeePpm")
                    .orElse("Raise payoutMaxFeePpm")));
  }

  String waitsForHubFee(Throwable error) {
    return waits(
        HubFees.isNotOffered(error)
            ? "the node has no gas, and the hub does not submit its withdrawals. Send the node some gas, or ask the hub's operator"
            : "the node has no gas, and the hub has not named its fee (%s). The node asks again each minute"
                .formatted(detailOf(error)));
  }

  String waitsForConnection() {
    return waits(
        "the channel's other party is not connected. They go out when it is back. If it has gone for good, run `sluice close --force`");
  }

  String waitsForWithdrawal() {
    return waits(
        "an earlier withdrawal has not been mined. If the hub was to submit it, ask its operator, or send the node some gas");
  }

  String waitsAfter(Failure failure) {
    String advice =
        failure.reason() == Reason.FEE_TOO_LOW && offeredFee().isPresent()
            ? "Raise payoutFee"
            : "The node tries again within ten minutes, or at any change of settings";
    return waits("the last try failed (%s). %s".formatted(failure.detail(), advice));
  }

  private static String detailOf(Throwable error) {
    return RefusedException.in(error)
        .map(refusal -> refusal.failure().detail())
        .orElse("no answer");
  }

  String waitsForBeneficiary(Address beneficiary) {
    return waits(beneficiary + " does not take " + asset.symbol() + ". Name another beneficiary");
  }

  private <T> T get(Setting<T> setting) {
    return settings.get(
        setting, Settings.scopeOf(new Asset(chain.config().ledger(), asset.token()), channel));
  }
}
