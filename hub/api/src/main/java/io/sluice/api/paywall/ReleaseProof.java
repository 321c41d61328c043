package io.sluice.api.paywall;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code paywall_release}.
 *
 * @param unused whether the request never reached the service, so that it counts as no use
 */
@ApiMethod(
    name = "paywall_release",
    summary = "Lets a proof be used again, after its request has failed.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record ReleaseProof(
    LockHash lockHash,
    PaymentId requestId,
    @Nullable Boolean unused,
    @Nullable ProofRedirect redirect)
    implements Request<ProofRelease> {
  public ReleaseProof(LockHash lockHash, PaymentId requestId) {
    this(lockHash, requestId, null, null);
  }

  public ReleaseProof withUnused(@Nullable Boolean unused) {
    return Records.with(this, "unused", unused);
  }

  public ReleaseProof withRedirect(@Nullable ProofRedirect redirect) {
    return Records.with(this, "redirect", redirect);
  }
}
