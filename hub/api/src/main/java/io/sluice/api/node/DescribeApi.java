package io.sluice.api.node;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "rpc.discover",
    summary = "Gives this OpenRPC document.",
    scopes = {Scope.READ, Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record DescribeApi() implements Request<ObjectNode> {}
