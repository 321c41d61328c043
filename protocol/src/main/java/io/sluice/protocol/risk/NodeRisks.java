package io.sluice.protocol.risk;

import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;

/** The totals over a node's channels, as the rules of one channel use them. */
public interface NodeRisks {
  BigInteger total(Risk risk);

  /**
   * Adds to a total, unless that would pass the limit. The channel's next stored state replaces
   * what it has reserved.
   */
  boolean reserve(ChannelId channel, Risk risk, BigInteger amount, BigInteger limit);

  /**
   * The gas of the other channels' duties that come before one of this worth. Equals have an order
   * too, since channels that decide at the same moment all see the same gas.
   */
  long gasAhead(ChannelId channel, LedgerId ledger, long worth);
}
