package io.sluice.hub.channel;

import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The directory's channels, sorted and counted, so that a query costs what it returns. It changes
 * only with a channel's row or status, so no payment waits for its lock.
 */
public final class ChannelIndex {
  private static final Comparator<Listed> OLDEST_FIRST = Comparator.comparingInt(Listed::position);
  private static final Comparator<Bytes32> AS_WRITTEN =
      Comparator.comparing(Bytes32::first, Long::compareUnsigned)
          .thenComparing(Bytes32::second, Long::compareUnsigned)
          .thenComparing(Bytes32::third, Long::compareUnsigned)
          .thenComparing(Bytes32::fourth, Long::compareUnsigned);

  private final Function<ChannelId, ChannelDirectory.Entry> entries;
  private final NavigableMap<Bytes32, Listed> byId = new TreeMap<>(AS_WRITTEN);
  private final NavigableMap<Address, List<ChannelId>> byCounterparty = new TreeMap<>();
  private final Map<Group, NavigableSet<Listed>> groups = new HashMap<>();
  private final NavigableMap<Address, Integer> unclosedWith = new TreeMap<>();
  private final Map<Long, List<Address>> hubsByChain = new ConcurrentHashMap<>();

  /**
   * Which channels a query is about. A null matches all.
   *
   * @param digits what the id or the counterparty starts with, without the 0x
   * @param lastDigits what that one ends with
   */
  public record Filter(
      @Nullable ChannelStatus status, @Nullable Long chainId, String digits, String lastDigits) {
    public static final Filter ALL = new Filter(null, null, "");

    public Filter(@Nullable ChannelStatus status, @Nullable Long chainId, String digits) {
      this(status, chainId, digits, "");
    }

    private boolean allows(Group group) {
      return (status == null || status == group.status())
          && (chainId == null || chainId == group.chainId());
    }
  }

  /** Some of the channels that match a filter, and how many match in all. */
  public record Page(List<ChannelId> channels, long total) {}

  private record Group(long chainId, ChannelStatus status) {}

  private record Listed(int position, ChannelRow row, ChannelStatus status) {
    Group group() {
      return new Group(row.chainId(), status);
    }
  }

  ChannelIndex(Function<ChannelId, ChannelDirectory.Entry> entries) {
    this.entries = entries;
  }

  /** Oldest first, starting after a channel or at the beginning. */
  public synchronized Page page(Filter filter, @Nullable ChannelId after, int limit) {
    Listed last = after == null ? null : listed(after);
    List<NavigableSet<Listed>> matches = matching(filter);
    List<Listed> candidates = new ArrayList<>();
    for (NavigableSet<Listed> some : matches) {
      // An iterator, since a stream would first count the whole tail.
      Iterator<Listed> next = (last == null ? some : some.tailSet(last, false)).iterator();
      for (int taken = 0; taken < limit && next.hasNext(); taken++) {
        candidates.add(next.next());
      }
    }
    return new Page(
        candidates.stream().sorted(OLDEST_FIRST).limit(limit).map(one -> one.row().id()).toList(),
        matches.stream().mapToLong(Set::size).sum());
  }

  public synchronized int count(ChannelStatus status) {
    return matching(new Filter(status, null, "")).stream().mapToInt(Set::size).sum();
  }

  public synchronized int unclosedCount() {
    return byId.size() - count(ChannelStatus.CLOSED);
  }

  /** Those that may be open, oldest first. */
  public synchronized List<ChannelRow> openOn(long chainId) {
    return group(new Group(chainId, ChannelStatus.OPEN)).stream().map(Listed::row).toList();
  }

  /** The first counterparties of unclosed channels, in order of address. */
  public synchronized List<Address> counterparties(long limit) {
    return unclosedWith.keySet().stream().limit(limit).toList();
  }

  List<Address> hubsOn(long chainId) {
    List<Address> known = hubsByChain.get(chainId);
    return known != null ? known : findHubs(chainId);
  }

  /** It reads the entry under its lock, so of two changes at once the later one stays. */
  synchronized void refresh(ChannelId id) {
    ChannelDirectory.Entry entry = entries.apply(id);
    ChannelRow row = entry.row();
    Listed old = byId.get(id.value());
    Listed now = new Listed(old == null ? byId.size() : old.position(), row, entry.status());
    if (old == null) {
      byCounterparty.computeIfAbsent(row.counterparty(), first -> new ArrayList<>(1)).add(id);
    } else {
      group(old.group()).remove(old);
      countUnclosed(old.row(), -1);
    }
    byId.put(id.value(), now);
    group(now.group()).add(now);
    countUnclosed(row, 1);
    hubsByChain.remove(row.chainId());
  }

  private synchronized List<Address> findHubs(long chainId) {
    List<ChannelRow> rows =
        openOn(chainId).stream()
            .sorted(
                Comparator.comparing((ChannelRow row) -> !row.funded())
                    .thenComparing(ChannelRow::openedAt))
            .toList();
    Set<Address> named = new HashSet<>();
    List<Address> first = new ArrayList<>();
    List<Address> again = new ArrayList<>();
    for (ChannelRow row : rows) {
      if (named.add(row.counterparty())) {
        first.add(row.counterparty());
      } else if (row.funded()) {
        again.add(row.counterparty());
      }
    }
    List<Address> hubs =
        Stream.concat(first.stream(), again.stream()).limit(InvoiceTerms.MAX_HUBS).toList();
    hubsByChain.put(chainId, hubs);
    return hubs;
  }

  private List<NavigableSet<Listed>> matching(Filter filter) {
    if (filter.digits().isEmpty()) {
      return groups.keySet().stream().filter(filter::allows).map(this::group).toList();
    }
    NavigableSet<Listed> found = new TreeSet<>(OLDEST_FIRST);
    Stream.concat(
            fitting(filter, byId, Bytes32.LENGTH, Bytes32::of),
            fitting(filter, byCounterparty, Address.LENGTH, Address::of)
                .flatMap(List::stream)
                .map(this::listed))
        .filter(one -> filter.allows(one.group()))
        .forEach(found::add);
    return List.of(found);
  }

  private static <K, V> Stream<V> fitting(
      Filter filter, NavigableMap<K, V> sorted, int keyBytes, Function<byte[], K> keyOf) {
    String digits = filter.digits();
    int missing = 2 * keyBytes - digits.length();
    if (missing < 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
      return Stream.empty();
    }
    K lowest = keyOf.apply(HexFormat.of().parseHex(digits + "0".repeat(missing)));
    K highest = keyOf.apply(HexFormat.of().parseHex(digits + "f".repeat(missing)));
    return sorted.subMap(lowest, true, highest, true).entrySet().stream()
        .filter(
            entry ->
                filter.lastDigits().isEmpty()
                    || entry
                        .getKey()
                        .toString()
                        .toLowerCase(Locale.ROOT)
                        .endsWith(filter.lastDigits()))
        .map(Map.Entry::getValue);
  }

  private Listed listed(ChannelId id) {
    Listed listed = byId.get(id.value());
    if (listed == null) {
      throw new RefusedException(ChannelDirectory.unknown(id));
    }
    return listed;
  }

  private NavigableSet<Listed> group(Group group) {
    return groups.computeIfAbsent(group, first -> new TreeSet<>(OLDEST_FIRST));
  }

  private void countUnclosed(ChannelRow row, int change) {
    if (!row.closed()) {
      unclosedWith.merge(
          row.counterparty(), change, (had, more) -> had + more == 0 ? null : had + more);
    }
  }
}
