package io.sluice.protocol.tab;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The counters that a tab's requests have used. Requests arrive out of order and some never do, so
 * there are gaps. Past {@link #MAX_GAPS} the oldest gap counts as used.
 *
 * @param spans ascending, with a gap between each two
 */
public record UsedCounters(List<Span> spans) {
  public static final int MAX_GAPS = 256;

  /** The highest whole number that JavaScript holds exactly. */
  public static final long HIGHEST = (1L << 53) - 1;

  public static final UsedCounters NONE = new UsedCounters(List.of());

  /** Both ends are included. */
  public record Span(long from, long to) {
    public Span {
      if (from < 1 || to < from || to > HIGHEST) {
        throw new IllegalArgumentException("a range of counters must ascend, from 1 to 2^53 - 1");
      }
    }
  }

  /** From spans in any order, which may overlap. */
  public static UsedCounters of(List<Span> spans) {
    return NONE.with(spans);
  }

  public boolean contains(long counter) {
    // New counters are near the end.
    for (int i = spans.size() - 1; i >= 0; i--) {
      if (counter >= spans.get(i).from()) {
        return counter <= spans.get(i).to();
      }
    }
    return false;
  }

  public UsedCounters with(long counter) {
    return with(List.of(new Span(counter, counter)));
  }

  public UsedCounters with(List<Span> more) {
    List<Span> all = new ArrayList<>(spans.size() + more.size());
    all.addAll(spans);
    all.addAll(more);
    all.sort(Comparator.comparingLong(Span::from));
    List<Span> merged = new ArrayList<>(all.size());
    for (Span span : all) {
      int last = merged.size() - 1;
      if (last < 0 || span.from() > merged.get(last).to() + 1) {
        merged.add(span);
      } else if (span.to() > merged.get(last).to()) {
        merged.set(last, new Span(merged.get(last).from(), span.to()));
      }
    }
    int surplus = merged.size() - 1 - MAX_GAPS;
    if (surplus > 0) {
      merged.set(surplus, new Span(merged.get(0).from(), merged.get(surplus).to()));
      merged.subList(0, surplus).clear();
    }
    return new UsedCounters(Collections.unmodifiableList(merged));
  }
}
