package io.sluice.api.paywall;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;

@ApiMethod(
    name = "paywall_confirm",
    summary = "Spends a lent proof, once its answer is delivered.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record ConfirmProof(LockHash lockHash, PaymentId requestId)
    implements Request<ProofConfirmation> {}
