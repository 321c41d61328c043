package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code stream_open}.
 *
 * @param leewayBytes how far the provider's count may lead this node's
 */
@ApiMethod(
    name = "stream_open",
    summary = "Takes an offer. The node then pays the stream's bills.",
    scopes = Scope.PAY)
public record OpenStream(
    String offer,
    @Nullable PaymentId paymentId,
    @Positive Amount budget,
    @Nullable Amount maxFee,
    @Range(max = Usage.MAX) @Nullable Long leewayBytes)
    implements MovesFunds<StreamInfo> {
  public OpenStream(String offer, Amount budget) {
    this(offer, null, budget, null, null);
  }

  @Override
  public OpenStream withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public OpenStream withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  public OpenStream withLeewayBytes(@Nullable Long leewayBytes) {
    return Records.with(this, "leewayBytes", leewayBytes);
  }
}
