package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code pay_list}.
 *
 * @param prefix the first characters of the payments' ids
 * @param search part of a memo, a reference or an id, or the start of a lock hash
 */
@ApiMethod(
    name = "pay_list",
    summary = "Lists payments, newest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListPayments(
    PaymentInfo.@Nullable Status status,
    PaymentInfo.@Nullable Direction direction,
    PaymentInfo.@Nullable Kind kind,
    @Nullable ChannelId channelAddress,
    @Nullable Address assetId,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable PaymentId prefix,
    @Nullable PaymentId after,
    @Range(min = 1) @Nullable Long chainId,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit,
    @Nullable String search)
    implements Request<List<PaymentInfo>> {
  public ListPayments() {
    this(null, null, null, null, null, null, null, null, null, null, null, null);
  }

  public ListPayments withStatus(PaymentInfo.@Nullable Status status) {
    return Records.with(this, "status", status);
  }

  public ListPayments withDirection(PaymentInfo.@Nullable Direction direction) {
    return Records.with(this, "direction", direction);
  }

  public ListPayments withKind(PaymentInfo.@Nullable Kind kind) {
    return Records.with(this, "kind", kind);
  }

  public ListPayments withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public ListPayments withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public ListPayments withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public ListPayments withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }

  public ListPayments withPrefix(@Nullable PaymentId prefix) {
    return Records.with(this, "prefix", prefix);
  }

  public ListPayments withAfter(@Nullable PaymentId after) {
    return Records.with(this, "after", after);
  }

  public ListPayments withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public ListPayments withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public ListPayments withSearch(@Nullable String search) {
    return Records.with(this, "search", search);
  }
}
