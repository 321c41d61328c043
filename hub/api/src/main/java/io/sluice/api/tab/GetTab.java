package io.sluice.api.tab;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.Bytes32;

@ApiMethod(
    name = "tab_get",
    summary = "Shows a tab.",
    scopes = {Scope.READ, Scope.INVOICE},
    harmlessTwice = true)
public record GetTab(Bytes32 tabId) implements Request<TabInfo> {}
