package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code address_create}. The node stores nothing, and the same terms give the same address
 * while its hubs are the same.
 *
 * @param memo what payers see, and what each payment to it shows; at most 200 bytes
 */
@ApiMethod(
    name = "address_create",
    summary = "Makes an address that anyone can pay any amount, any number of times.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record CreateAddress(
    Address assetId, @Range(min = 1) @Nullable Long chainId, @Nullable String memo)
    implements Request<AddressInfo> {
  public CreateAddress(Address assetId) {
    this(assetId, null, null);
  }

  public CreateAddress withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public CreateAddress withMemo(@Nullable String memo) {
    return Records.with(this, "memo", memo);
  }
}
