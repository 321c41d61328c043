package io.sluice.api.node;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "cluster_info",
    summary = "Shows a hub's machines, oldest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetClusterInfo() implements Request<ClusterInfo> {}
