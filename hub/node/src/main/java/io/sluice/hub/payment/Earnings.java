package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.History;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.EarningTable.Row;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.history.Volume;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** What a hub has been paid for forwarding. */
public record Earnings(Database database, SlicedReads slices, Channels channels, History history) {
  /** Periods start at midnight UTC, and weeks on Monday. */
  public enum Period {
    HOUR,
    DAY,
    WEEK,
    MONTH,
    ALL;

    Instant startOf(Instant hour) {
      OffsetDateTime day = hour.atOffset(ZoneOffset.UTC).truncatedTo(ChronoUnit.DAYS);
      return switch (this) {
        case HOUR -> hour;
        case DAY -> day.toInstant();
        case WEEK -> day.with(DayOfWeek.MONDAY).toInstant();
        case MONTH -> day.withDayOfMonth(1).toInstant();
        case ALL -> Instant.EPOCH;
      };
    }
  }

  /** One row for each period and source, oldest first. */
  public CompletableFuture<List<Row>> between(
      Instant from, Instant until, Period period, Predicate<EarningTable.Source> wanted) {
    Map<Map.Entry<Instant, EarningTable.Source>, Row> sums = new LinkedHashMap<>();
    return recordWaiting()
        .thenCompose(
            recorded ->
                slices.each(
                    EarningTable.hourOf(from),
                    (handle, hour) -> EarningTable.slice(handle, hour, until),
                    hours -> {
                      hours.stream()
                          .filter(hour -> wanted.test(hour.source()))
                          .map(hour -> hour.from(period.startOf(hour.start())))
                          .forEach(
                              row ->
                                  sums.merge(Map.entry(row.start(), row.source()), row, Row::plus));
                      return true;
                    }))
        .thenApply(done -> List.copyOf(sums.values()));
  }

  /** One row for each period and asset, oldest first. The last seconds' forwards may be missing. */
  public CompletableFuture<List<Volume>> volumeSince(Instant from, Period period) {
    return database
        .read(handle -> Volume.byHour(handle, from))
        .thenApply(
            hours -> {
              Map<List<Object>, Volume> sums = new LinkedHashMap<>();
              for (Volume hour : hours) {
                Instant start = period.startOf(hour.start());
                sums.merge(
                    List.of(start, hour.chainId(), hour.asset()), hour.from(start), Volume::plus);
              }
              return List.copyOf(sums.values());
            });
  }

  /** A channel holds its earnings back for some seconds, to write fewer times. */
  private CompletableFuture<?> recordWaiting() {
    return CompletableFuture.allOf(
        channels.directory().withReports().stream()
            .map(
                channel ->
                    channels
                        .state(channel)
                        .thenCompose(state -> history.record(state, state.reports().waiting())))
            .toArray(CompletableFuture<?>[]::new));
  }
}
