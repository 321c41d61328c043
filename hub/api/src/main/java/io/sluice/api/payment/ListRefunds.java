package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calls {@code pay_listRefunds}. By it a token that may only pay sees a tab's rest come back. */
@ApiMethod(
    name = "pay_listRefunds",
    summary = "Lists the refunds that have arrived, newest first.",
    scopes = {Scope.READ, Scope.PAY},
    harmlessTwice = true)
public record ListRefunds(
    @Nullable PaymentId after, @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<PaymentInfo>> {
  public ListRefunds() {
    this(null, null);
  }

  public ListRefunds withAfter(@Nullable PaymentId after) {
    return Records.with(this, "after", after);
  }

  public ListRefunds withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
