package io.sluice.api.channel;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.mapping.AlsoSpelt;
import io.sluice.api.mapping.Described;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_createTransfer}.
 *
 * @param recipient {@code 0xNODE} or {@code 0xNODE@0xHUB}; none for the channel's other party
 */
@ApiMethod(
    name = "chan_createTransfer",
    summary = "Sends a bare hashlock, and answers once it is co-signed.")
public record CreateTransfer(
    ChannelId channelAddress,
    @AlsoSpelt("conditionType") @Described("The only type is " + CreateTransfer.HASHLOCK + ".")
        String type,
    @Positive Amount amount,
    @Nullable Amount maxFee,
    @Nullable Amount maxAmount,
    Address assetId,
    @Nullable Address recipientAssetId,
    Hashlock details,
    @Nullable String recipient,
    @Nullable PaymentId paymentId,
    @Range(min = 1) @Nullable Long recipientChainId,
    @Range(min = 1) @Nullable Duration timeout,
    @Nullable ObjectNode meta)
    implements MovesFunds<CreatedTransfer> {
  public static final String HASHLOCK = "HashlockTransfer";

  public CreateTransfer {
    meta = meta == null ? null : meta.deepCopy();
  }

  public CreateTransfer(
      ChannelId channelAddress, Address assetId, Amount amount, Hashlock details) {
    this(
        channelAddress,
        HASHLOCK,
        amount,
        null,
        null,
        assetId,
        null,
        details,
        null,
        null,
        null,
        null,
        null);
  }

  public CreateTransfer withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  public CreateTransfer withMaxAmount(@Nullable Amount maxAmount) {
    return Records.with(this, "maxAmount", maxAmount);
  }

  public CreateTransfer withRecipientAssetId(@Nullable Address recipientAssetId) {
    return Records.with(this, "recipientAssetId", recipientAssetId);
  }

  public CreateTransfer withRecipient(@Nullable String recipient) {
    return Records.with(this, "recipient", recipient);
  }

  @Override
  public CreateTransfer withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public CreateTransfer withRecipientChainId(@Nullable Long recipientChainId) {
    return Records.with(this, "recipientChainId", recipientChainId);
  }

  public CreateTransfer withTimeout(@Nullable Duration timeout) {
    return Records.with(this, "timeout", timeout);
  }

  public CreateTransfer withMeta(@Nullable ObjectNode meta) {
    return Records.with(this, "meta", meta);
  }
}
