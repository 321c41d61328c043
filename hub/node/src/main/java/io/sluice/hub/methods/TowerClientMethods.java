package io.sluice.hub.methods;

import io.sluice.hub.tower.Watchtower;

/** What the node does as a watchtower for others. */
public record TowerClientMethods(Watchtower tower) implements Methods {}
