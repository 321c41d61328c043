package io.sluice.api.node;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "node_info",
    summary = "Shows the node's address, chains, assets and alarms.",
    scopes = {Scope.READ, Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record GetNodeInfo() implements Request<NodeInfo> {}
