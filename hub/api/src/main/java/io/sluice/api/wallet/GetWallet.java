package io.sluice.api.wallet;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "wallet_get",
    summary = "Shows the node's own funds on chain.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetWallet(@Range(min = 1) @Nullable Long chainId) implements Request<WalletInfo> {
  public GetWallet() {
    this(null);
  }

  public GetWallet withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
