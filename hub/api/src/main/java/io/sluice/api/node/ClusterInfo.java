package io.sluice.api.node;

import java.util.List;

/** A hub's machines, oldest first. */
public record ClusterInfo(List<ClusterMember> members) {}
