package io.sluice.hub.channel;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Report;
import java.time.Duration;
import java.util.List;

/** Counts what this machine's channels have stored. */
public final class ChannelMeters {
  private final Timer writes;
  private final Counter updates;
  private final Counter operations;
  private final Counter forwards;

  public ChannelMeters(MeterRegistry registry) {
    writes =
        Timer.builder("sluice.journal.writes")
            .description("Decisions stored, and the wait for each")
            .register(registry);
    updates =
        Counter.builder("sluice.updates")
            .description("Updates signed, as payer or payee")
            .register(registry);
    operations =
        Counter.builder("sluice.operations")
            .description("Operations in those updates")
            .register(registry);
    forwards =
        Counter.builder("sluice.forwards")
            .description("Forwards that the hub was paid for")
            .register(registry);
  }

  void stored(List<ChannelEvent> events, Duration took) {
    writes.record(took);
    for (ChannelEvent event : events) {
      if (event instanceof ChannelEvent.UpdateSigned signed) {
        updates.increment();
        operations.increment(signed.intentIds().size());
      } else if (event instanceof ChannelEvent.UpdateAccepted accepted) {
        updates.increment();
        operations.increment(accepted.operations().size());
      } else if (event instanceof ChannelEvent.Reported reported
          && reported.report() instanceof Report.Forwarded sum) {
        forwards.increment((double) sum.count());
      }
    }
  }
}
