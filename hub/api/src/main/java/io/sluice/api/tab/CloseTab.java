package io.sluice.api.tab;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.Bytes32;

@ApiMethod(
    name = "tab_close",
    summary = "Closes a tab, and returns what is left to its buyer.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record CloseTab(Bytes32 tabId) implements Request<TabInfo> {}
