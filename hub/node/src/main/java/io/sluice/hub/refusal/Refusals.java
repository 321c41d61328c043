package io.sluice.hub.refusal;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.api.earning.RefusalSum;
import io.sluice.api.event.NodeEvent;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.AssetLabels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.RefusalTable;
import io.sluice.persistence.history.RefusalTable.Cause;
import io.sluice.persistence.history.RefusalTable.Row;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts refusals in their table, the metrics, the events and the log, every few seconds. */
public final class Refusals implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Refusals.class);
  private static final Duration BETWEEN_WRITES = Duration.ofSeconds(5);
  private static final Duration KEPT_FOR = Duration.ofDays(7);
  private static final List<Reason> USUAL_REASONS =
      List.of(
          Reason.NO_CAPACITY,
          Reason.NO_GAS,
          Reason.PEER_OFFLINE,
          Reason.LIMIT_EXCEEDED,
          Reason.BUSY);

  /** For each reason and asset, so that a stranger floods neither the events nor the log. */
  private static final Duration BETWEEN_EVENTS = Duration.ofMinutes(10);

  private final LocalNode local;
  private final Chains chains;
  private final Database database;
  private final MeterRegistry metrics;
  private final PendingRefusals pending;
  private final RefusalAlarms alarms;
  private final Map<Cause, Row> untold = new LinkedHashMap<>();
  private final Map<Cause, Instant> toldAt = new HashMap<>();
  private final Cancellable ticker;
  private CompletableFuture<?> written = CompletableFuture.completedFuture(null);

  /** It blocks. */
  public Refusals(
      LocalNode local,
      Chains chains,
      Settings settings,
      Database database,
      MeterRegistry metrics,
      PendingRefusals pending) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    this.metrics = metrics;
    this.pending = pending;
    this.alarms = new RefusalAlarms(chains, settings, local.scheduler().clock());
    if (local.hub()) {
      startSeriesAtZero();
      Instant now = local.now();
      RefusalTable.Filter lately =
          new RefusalTable.Filter(
              now.minus(RefusalAlarms.SHOWN_FOR), now.plusSeconds(1), null, null, null);
      database
          .read(handle -> RefusalTable.sums(handle, lately, Integer.MAX_VALUE))
          .join()
          .forEach(alarms::note);
    }
    this.ticker = local.scheduler().repeat("storing refusals", BETWEEN_WRITES, () -> store(false));
  }

  /** With those that are yet to be stored. */
  public CompletableFuture<List<RefusalSum>> sums(RefusalTable.Filter filter, int limit) {
    return store(false)
        .thenCompose(stored -> database.read(handle -> RefusalTable.sums(handle, filter, limit)))
        .thenApply(rows -> rows.stream().map(this::show).toList());
  }

  public List<String> alarms() {
    return alarms.all();
  }

  @Override
  public void close() {
    ticker.close();
    local.background().watch("storing refusals", store(true));
  }

  private synchronized CompletableFuture<?> store(boolean last) {
    Instant now = local.now();
    List<Row> rows = pending.take();
    for (Row row : rows) {
      measure(row);
      alarms.note(row);
      untold.merge(row.key().withoutChannels(), row, Row::plus);
    }
    List<RefusalSum> news = new ArrayList<>();
    for (Cause key : List.copyOf(untold.keySet())) {
      if (last || !now.isBefore(toldAt.getOrDefault(key, Instant.EPOCH).plus(BETWEEN_EVENTS))) {
        toldAt.put(key, now);
        news.add(show(Objects.requireNonNull(untold.remove(key))));
      }
    }
    news.forEach(Refusals::log);
    if (rows.isEmpty() && news.isEmpty()) {
      return written.handle((done, error) -> true);
    }
    written =
        database.write(
            handle -> {
              rows.forEach(row -> RefusalTable.add(handle, row));
              EventWriter events = EventWriter.batch(handle, now);
              news.forEach(sum -> events.add(new NodeEvent.ForwardRefused(sum)));
              events.flush();
              return RefusalTable.prune(handle, now.minus(KEPT_FOR));
            });
    return written;
  }

  private void measure(Row row) {
    Cause key = row.key();
    String reason = key.reason().name();
    Counter.builder("sluice.refusals")
        .description("Forwards and quotes that the hub refused")
        .tags("kind", key.quote() ? "quote" : "forward", "reason", reason)
        .register(metrics)
        .increment((double) row.count());
    AssetLabels.of(chains, key.chainId(), key.token())
        .filter(asset -> row.fees().signum() > 0)
        .ifPresent(asset -> lostFees(asset, key.reason()).increment(asset.whole(row.fees())));
  }

  /** Prometheus sees no increase in a series that begins above zero. */
  private void startSeriesAtZero() {
    for (Asset asset : chains.assets()) {
      AssetLabels.of(chains, asset.ledger().chainId(), asset.token())
          .ifPresent(labels -> USUAL_REASONS.forEach(reason -> lostFees(labels, reason)));
    }
  }

  private Counter lostFees(AssetLabels asset, Reason reason) {
    return Counter.builder("sluice.refused.fees")
        .description("The fees that refused forwards would have paid")
        .tags(asset.tags().and("reason", reason.name()))
        .register(metrics);
  }

  private static void log(RefusalSum sum) {
    LOG.info(
        "Refused {} {}{} with {}: {}. See `sluice refusals`.",
        sum.count(),
        sum.kind() == RefusalSum.Kind.QUOTE ? "quote" : "forward",
        sum.count() == 1 ? "" : "s",
        sum.reason(),
        sum.message());
  }

  private RefusalSum show(Row row) {
    Cause key = row.key();
    boolean carried = key.chainId() != 0;
    return new RefusalSum(
        key.quote() ? RefusalSum.Kind.QUOTE : RefusalSum.Kind.FORWARD,
        key.reason().name(),
        key.incoming(),
        key.outgoing(),
        carried ? key.chainId() : null,
        carried ? key.token() : null,
        row.count(),
        row.amount(),
        row.fees(),
        row.lastAt(),
        chains.words().of(row.detail()));
  }
}
