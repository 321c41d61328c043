package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;

/** One party in one channel. */
record Side(ChannelId channel, Address party) {}
