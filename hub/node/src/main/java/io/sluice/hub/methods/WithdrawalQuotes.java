package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.WithdrawalQuote;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.gasless.HubFees;
import io.sluice.hub.view.PaymentViews;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.failure.Shortfall;
import io.sluice.protocol.gasless.PeerFees;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Foresees a withdrawal by the checks that it would meet, and changes nothing. */
record WithdrawalQuotes(Chains chains, HubFees fees) {
  CompletableFuture<WithdrawalQuote> of(
      ChannelState channel, Address token, Amount amount, @Nullable Amount offered) {
    Asset asset = new Asset(channel.params().ledger(), token);
    if (channel.status() != ChannelStatus.OPEN) {
      return completedFuture(
          show(offered, Optional.of(Reason.CHANNEL_NOT_OPEN.because("the channel is not open"))));
    }
    if (offered == null && !fees.lacksGas(channel)) {
      return completedFuture(show(null, faultOfFunds(channel, asset, amount, Amount.ZERO)));
    }
    return fees.ask(channel, token, GaslessMessage.Service.WITHDRAWAL, true)
        .handle(
            (asked, error) -> {
              Amount fee = offered == null ? asked : offered;
              Optional<Failure> ofFee =
                  error == null
                      ? faultOfFee(asset, amount, asked, offered)
                      : Optional.of(refusalIn(error));
              return show(
                  fee,
                  faultOfFunds(channel, asset, amount, requireNonNullElse(fee, Amount.ZERO))
                      .or(() -> ofFee));
            });
  }

  private Optional<Failure> faultOfFee(
      Asset asset, Amount amount, Amount asked, @Nullable Amount offered) {
    if (offered == null) {
      return PeerFees.faultOf(asked, amount, null, chains.asset(asset).denomination());
    }
    return asked.exceeds(offered)
        ? Optional.of(
            Reason.FEE_TOO_LOW.because(
                "the hub asks a fee of "
                    + Quantity.of(asset, asked)
                    + ", and may refuse less: offer that much"))
        : Optional.empty();
  }

  private static Optional<Failure> faultOfFunds(
      ChannelState channel, Asset asset, Amount amount, Amount onTop) {
    Amount total = Amount.clamped(amount.units().add(onTop.units()));
    Amount available = channel.available(asset.token());
    return total.exceeds(available)
        ? Optional.of(
            Shortfall.CHANNEL.of(Quantity.of(asset, total), Quantity.of(asset, available)))
        : Optional.empty();
  }

  private static Failure refusalIn(Throwable error) {
    return RefusedException.in(error).orElseThrow(() -> new CompletionException(error)).failure();
  }

  private WithdrawalQuote show(@Nullable Amount fee, Optional<Failure> fault) {
    return new WithdrawalQuote(
        fee, fault.map(chains.words()::of).map(PaymentViews::of).orElse(null));
  }
}
