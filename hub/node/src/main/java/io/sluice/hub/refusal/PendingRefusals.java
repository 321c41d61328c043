package io.sluice.hub.refusal;

import io.sluice.hub.channel.RefusalCounter;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.RefusalTable.Cause;
import io.sluice.persistence.history.RefusalTable.Row;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums refusals until {@link Refusals} takes them. Only so many rows an hour name their channels,
 * and the rest are summed by reason and asset alone, so free keys cannot grow it or its table.
 */
public final class PendingRefusals implements RefusalCounter {
  /** Proven payers have as many rows again, which the others cannot use up. */
  static final int NAMED_ROWS = 250;

  static final int NAMED_ROWS_PER_PAYER = 32;
  private static final int REMEMBERED = 4_096;
  private static final Duration SAME_QUOTE = Duration.ofMinutes(1);
  private static final Duration SAME_PAYMENT = Duration.ofHours(1);

  private final Clock clock;
  private final Map<Cause, Row> pending = new LinkedHashMap<>();
  private final Set<Cause> named = new HashSet<>();
  private final Map<ChannelId, Integer> namedByPayer = new HashMap<>();
  private final Map<Object, Instant> recentPayments = new LinkedHashMap<>();
  private final Map<Object, Instant> recentQuotes = new LinkedHashMap<>();
  private final List<Row> ofLastHour = new ArrayList<>();
  private long hour;

  public PendingRefusals(Clock clock) {
    this.clock = clock;
  }

  /** A payment that is tried again would have paid only one fee. */
  @Override
  public synchronized void count(List<Refusal> refusals) {
    Instant now = clock.instant();
    for (Refusal one : refusals) {
      boolean first = isNew(recentPayments, List.of(one.incoming(), one.hash()), SAME_PAYMENT, now);
      BigInteger fee = first ? one.fee().units() : BigInteger.ZERO;
      add(
          new Row(
              new Cause(
                  false,
                  one.failure().reason(),
                  one.incoming(),
                  one.outgoing(),
                  one.asset().ledger().chainId(),
                  one.asset().token()),
              1,
              first ? one.amount().units() : BigInteger.ZERO,
              fee,
              one.proven() ? fee : BigInteger.ZERO,
              now,
              one.failure().detail()),
          one.proven());
    }
  }

  /**
   * Counts a refused quote, unless the same question was refused a moment ago.
   *
   * @param question who asked what
   * @param incoming null if the asker has no funded channel, and so could not have paid
   * @param asset null if the hub does not carry it
   */
  public synchronized void countQuote(
      Object question,
      Failure failure,
      @Nullable ChannelId incoming,
      @Nullable ChannelId outgoing,
      @Nullable Asset asset) {
    Instant now = clock.instant();
    if (isNew(recentQuotes, question, SAME_QUOTE, now)) {
      Cause key =
          new Cause(
              true,
              failure.reason(),
              incoming,
              outgoing,
              asset == null ? 0 : asset.ledger().chainId(),
              asset == null ? Address.ZERO : asset.token());
      BigInteger none = BigInteger.ZERO;
      add(new Row(key, 1, none, none, none, now, failure.detail()), false);
    }
  }

  synchronized List<Row> take() {
    List<Row> rows = Stream.concat(ofLastHour.stream(), pending.values().stream()).toList();
    ofLastHour.clear();
    pending.clear();
    return rows;
  }

  private void add(Row row, boolean proven) {
    if (EarningTable.hourOf(row.lastAt()) != hour) {
      hour = EarningTable.hourOf(row.lastAt());
      ofLastHour.clear(); // Not empty only after an hour without a database.
      ofLastHour.addAll(pending.values());
      pending.clear();
      named.clear();
      namedByPayer.clear();
    }
    Cause key = mayName(row.key(), proven) ? row.key() : row.key().withoutChannels();
    pending.merge(key, row.under(key), Row::plus);
  }

  private boolean mayName(Cause key, boolean proven) {
    ChannelId payer = key.incoming();
    if (payer != null
        && named.size() < (proven ? 2 * NAMED_ROWS : NAMED_ROWS)
        && namedByPayer.getOrDefault(payer, 0) < NAMED_ROWS_PER_PAYER
        && named.add(key)) {
      namedByPayer.merge(payer, 1, Integer::sum);
    }
    return named.contains(key);
  }

  private static boolean isNew(
      Map<Object, Instant> recent, Object subject, Duration sameFor, Instant now) {
    Instant counted = recent.get(subject);
    if (counted != null && now.isBefore(counted.plus(sameFor))) {
      return false;
    }
    recent.remove(subject);
    recent.put(subject, now);
    if (recent.size() > REMEMBERED) {
      recent.remove(recent.keySet().iterator().next());
    }
    return true;
  }
}
