package io.sluice.protocol.risk;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;

/** One channel's part of the node's totals. */
public record ChannelRisks(Map<Risk, BigInteger> sums, List<Duty> duties) {}
