package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.event.MovedFunds;
import java.util.List;

/** Calls {@code chan_listPendingDeposits}. */
@ApiMethod(
    name = "chan_listPendingDeposits",
    summary = "Lists the node's own deposits that have started and are not confirmed.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListPendingDeposits() implements Request<List<MovedFunds>> {}
