package io.sluice.hub.channel;

import io.sluice.protocol.relay.Refusal;
import java.util.List;

/** Counts the forwards that a hub has refused. */
public interface RefusalCounter {
  /** Takes those of one stored decision. It does not block, and a crash may lose them. */
  void count(List<Refusal> refusals);
}
