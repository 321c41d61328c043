package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code stream_offer}.
 *
 * @param periodSeconds the time between bills
 */
@ApiMethod(
    name = "stream_offer",
    summary = "Names a price for time and bytes, for consumers to open streams on.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record OfferStream(
    Address assetId,
    Amount pricePerHour,
    Amount pricePerGiB,
    Amount maxUnpaid,
    @Range(min = 1) @Nullable Long chainId,
    @Range(min = 1, max = OfferTerms.MAX_PERIOD_SECONDS) @Nullable Duration periodSeconds,
    @Range(min = 1) @Nullable Duration expirySeconds,
    @Nullable String memo)
    implements Request<StreamOfferInfo> {
  public OfferStream(Address assetId, Amount pricePerHour, Amount pricePerGiB, Amount maxUnpaid) {
    this(assetId, pricePerHour, pricePerGiB, maxUnpaid, null, null, null, null);
  }

  public OfferStream withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public OfferStream withPeriodSeconds(@Nullable Duration periodSeconds) {
    return Records.with(this, "periodSeconds", periodSeconds);
  }

  public OfferStream withExpirySeconds(@Nullable Duration expirySeconds) {
    return Records.with(this, "expirySeconds", expirySeconds);
  }

  public OfferStream withMemo(@Nullable String memo) {
    return Records.with(this, "memo", memo);
  }
}
