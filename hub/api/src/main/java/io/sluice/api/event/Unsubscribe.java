package io.sluice.api.event;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "events_unsubscribe",
    summary = "Ends a subscription of this WebSocket.",
    scopes = {Scope.READ, Scope.INVOICE})
public record Unsubscribe(String subscription) implements Request<EndedSubscription> {}
