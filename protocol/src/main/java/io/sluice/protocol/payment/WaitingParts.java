package io.sluice.protocol.payment;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.TransferId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The parts that wait for the rest of their payment. It is only in memory: their channels have them
 * stored, and keep asking. So a stranger's parts cost no row, and nothing is lost if a group is
 * dropped. Each change may safely be made twice, or without the write that it was made in. It is
 * not safe for two threads.
 */
public final class WaitingParts {
  static final int MOST_GROUPS = 4096;

  /** The one that was last heard of comes last. */
  private final Map<Key, Group> groups = new LinkedHashMap<>();

  private record Key(LockHash invoice, PartTag tag) {}

  /**
   * A stored, co-signed lock.
   *
   * @param until the block time from which it has too little time left to count
   */
  public record Part(ChannelId channel, TransferId id, Address from, Lock lock, Instant until) {
    InvoiceState.Claimant asClaimant() {
      return new InvoiceState.Claimant(
          channel, id, new InvoiceState.Share(from, lock.amount(), PaymentRecord.Status.PENDING));
    }
  }

  /** The parts that have one hash and one tag. */
  static final class Group {
    private final List<Part> largestFirst = new ArrayList<>();
    private Instant latest = Instant.EPOCH;

    /** The latest block time so far. A part that was too late once must stay so after a reorg. */
    Instant timeAfter(Instant now) {
      latest = now.isAfter(latest) ? now : latest;
      largestFirst.removeIf(part -> !latest.isBefore(part.until()));
      return latest;
    }

    /** Only the largest count, so that tiny ones can neither crowd them out nor slow us down. */
    void add(Part part) {
      if (!largestFirst.contains(part)) {
        remove(part.id());
        largestFirst.add(part);
        largestFirst.sort(Comparator.comparing((Part one) -> one.lock().amount()).reversed());
      }
      if (largestFirst.size() > PartTag.MAX_PARTS) {
        largestFirst.remove(PartTag.MAX_PARTS);
      }
    }

    void remove(TransferId id) {
      largestFirst.removeIf(part -> part.id().equals(id));
    }

    /** The fewest parts that bring this much. Empty if all together bring less. */
    List<Part> covering(Amount amount) {
      BigInteger missing = amount.units();
      for (int i = 0; i < largestFirst.size(); i++) {
        missing = missing.subtract(largestFirst.get(i).lock().amount().units());
        if (missing.signum() <= 0) {
          return List.copyOf(largestFirst.subList(0, i + 1));
        }
      }
      return List.of();
    }
  }

  Group of(LockHash invoice, PartTag tag) {
    Key key = new Key(invoice, tag);
    Group group = Objects.requireNonNullElseGet(groups.remove(key), Group::new);
    groups.put(key, group);
    if (groups.size() > MOST_GROUPS) {
      groups.remove(groups.keySet().iterator().next());
    }
    return group;
  }
}
