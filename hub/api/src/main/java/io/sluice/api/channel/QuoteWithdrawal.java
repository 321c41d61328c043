package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_quoteWithdrawal}.
 *
 * @param fee what would be offered to the other party for submitting it
 */
@ApiMethod(
    name = "chan_quoteWithdrawal",
    summary = "Shows what a withdrawal would cost, and whether it would fail.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record QuoteWithdrawal(
    ChannelId channelAddress,
    Address assetId,
    @Positive Amount amount,
    @Nullable Amount fee,
    Address recipient)
    implements Request<WithdrawalQuote> {
  public QuoteWithdrawal(
      ChannelId channelAddress, Address assetId, Amount amount, Address recipient) {
    this(channelAddress, assetId, amount, null, recipient);
  }

  public QuoteWithdrawal withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }
}
