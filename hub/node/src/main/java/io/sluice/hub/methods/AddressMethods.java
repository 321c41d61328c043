package io.sluice.hub.methods;

import io.sluice.api.invoice.AddressInfo;
import io.sluice.api.invoice.CreateAddress;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.Addresses;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.value.Asset;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;

/** Reusable addresses. */
public record AddressMethods(Chains chains, Addresses addresses) implements Methods {
  public CompletableFuture<AddressInfo> create(CreateAddress request) {
    Asset asset = Parameters.asset(chains, request.chainId(), request.assetId());
    String memo = Parameters.memo(request.memo());
    if (memo.getBytes(StandardCharsets.UTF_8).length > SealedPayment.MAX_ADDRESS_MEMO_BYTES) {
      throw Errors.invalid(
          "memo",
          "an address's memo has at most " + SealedPayment.MAX_ADDRESS_MEMO_BYTES + " bytes");
    }
    return CompletableFuture.completedFuture(
        new AddressInfo(InvoiceText.format(addresses.create(asset, memo))));
  }
}
