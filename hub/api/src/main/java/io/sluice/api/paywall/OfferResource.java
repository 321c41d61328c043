package io.sluice.api.paywall;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "paywall_offer",
    summary = "Makes an invoice and a ticket for one request, and stores nothing.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record OfferResource(
    String resource,
    @Positive Amount amount,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    @Nullable String memo,
    @Range(min = 1) @Nullable Duration expirySeconds)
    implements Request<ResourceOffer> {
  public OfferResource(String resource, Amount amount, Address assetId) {
    this(resource, amount, assetId, null, null, null);
  }

  public OfferResource withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public OfferResource withMemo(@Nullable String memo) {
    return Records.with(this, "memo", memo);
  }

  public OfferResource withExpirySeconds(@Nullable Duration expirySeconds) {
    return Records.with(this, "expirySeconds", expirySeconds);
  }
}
