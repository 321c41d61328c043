package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;

/** One party's money in one asset. */
record Holding(Address party, Address asset) {}
