package io.sluice.hub.channel;

import io.sluice.protocol.relay.HubLoad;
import java.util.concurrent.atomic.AtomicInteger;

/** Sums the recent forwards of this machine's channels. */
final class LoadCounter {
  private final AtomicInteger forwards = new AtomicInteger();
  private final AtomicInteger payers = new AtomicInteger();

  /** One channel's count has changed. */
  void change(int before, int after) {
    if (before != after) {
      forwards.addAndGet(after - before);
      payers.addAndGet(Integer.signum(after) - Integer.signum(before));
    }
  }

  HubLoad load() {
    return new HubLoad(forwards.get(), payers.get());
  }
}
