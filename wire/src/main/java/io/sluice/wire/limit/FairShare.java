package io.sluice.wire.limit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * A total of bytes or slots that clients share. One owner, such as a source address or a token, may
 * use all of it while nobody else asks. Once it is used up, room is made by evicting the oldest
 * holding of the owner that holds the most. If that holding does not yield, the asker is refused.
 */
public final class FairShare {
  /** To whom a holding gives way, if its owner holds the most. */
  public enum Yields {
    /** Also to a newer holding of its own owner. These go first. */
    TO_ANYONE,
    TO_OTHER_OWNERS,
    /** Only to an owner that would still hold less than this one's does. */
    TO_SMALLER_OWNERS
  }

  private static final Comparator<Owner> FIRST_TO_LOSE =
      Comparator.<Owner>comparingLong(owner -> -owner.held)
          .thenComparingInt(owner -> owner.yieldingToAnyone.isEmpty() ? 1 : 0)
          .thenComparingLong(owner -> owner.number);

  private final long total;
  private final Map<Object, Owner> owners = new HashMap<>();
  private final NavigableSet<Owner> ranking = new TreeSet<>(FIRST_TO_LOSE);
  private long used;
  private long lastOwner;

  /**
   * What evicted holdings have yet to give back. Once that passes the total, nobody more is
   * evicted.
   */
  private volatile long leaving;

  public FairShare(long total) {
    this.total = total;
  }

  public long total() {
    return total;
  }

  /** Whether the evicted still hold so much that it is better to take nothing in for a moment. */
  public boolean isBacklogged() {
    return leaving > total / 2;
  }

  /**
   * Holds nothing yet.
   *
   * @param evict must soon lead to {@link Holding#close}. It runs on the thread of the asker, who
   *     may hold locks, so it should only hand a task to another.
   */
  public Holding open(Object owner, Yields yields, Runnable evict) {
    return new Holding(owner, yields, evict);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Every writer holds the lock.
  private void addLeaving(long growth) {
    leaving += growth;
  }

  private static final class Owner {
    final long number;
    final Set<Holding> yieldingToAnyone = new LinkedHashSet<>();
    final Set<Holding> others = new LinkedHashSet<>();
    long held;

    Owner(long number) {
      this.number = number;
    }

    Set<Holding> listOf(Yields yields) {
      return yields == Yields.TO_ANYONE ? yieldingToAnyone : others;
    }

    Holding oldest() {
      return (yieldingToAnyone.isEmpty() ? others : yieldingToAnyone).iterator().next();
    }
  }

  /** What one connection or request holds. Any thread may use it. */
  public final class Holding implements AutoCloseable {
    private final Object key;
    private final Runnable evict;
    private Yields yields;
    private long amount;
    private boolean evicted;
    private boolean closed;

    private Holding(Object key, Yields yields, Runnable evict) {
      this.key = key;
      this.yields = yields;
      this.evict = evict;
    }

    /** Takes more, or gives some back. False if it may not grow: its user must then end. */
    public boolean add(long growth) {
      List<Holding> victims = new ArrayList<>();
      boolean granted;
      synchronized (FairShare.this) {
        if (closed || evicted) {
          amount += growth;
          addLeaving(closed ? 0 : growth);
          return growth <= 0;
        }
        book(amount + growth, yields);
        while (growth > 0 && used > total && !evicted) {
          Holding victim = chooseVictim();
          victim.markEvicted();
          victims.add(victim);
        }
        granted = !victims.remove(this);
      }
      victims.forEach(victim -> victim.evict.run());
      return granted;
    }

    /** Changes to whom the holding gives way. It then counts as its owner's newest. */
    public void yieldTo(Yields next) {
      synchronized (FairShare.this) {
        if (!closed && !evicted && next != yields) {
          book(amount, next);
        }
      }
    }

    @Override
    public void close() {
      synchronized (FairShare.this) {
        if (evicted && !closed) {
          addLeaving(-amount);
        } else if (!closed) {
          book(0, yields);
        }
        closed = true;
      }
    }

    private Holding chooseVictim() {
      Owner largest = ranking.first();
      Owner own = owners.getOrDefault(key, largest);
      Holding oldest = largest.oldest();
      boolean givesWay =
          switch (oldest.yields) {
            case TO_ANYONE -> true;
            case TO_OTHER_OWNERS -> !largest.equals(own);
            case TO_SMALLER_OWNERS -> largest.held > own.held;
          };
      return givesWay && leaving <= total ? oldest : this;
    }

    private void markEvicted() {
      long held = amount;
      book(0, yields);
      amount = held;
      addLeaving(held);
      evicted = true;
    }

    private void book(long nextAmount, Yields nextYields) {
      Owner owner = owners.computeIfAbsent(key, none -> new Owner(++lastOwner));
      ranking.remove(owner);
      if (nextAmount == 0 || nextYields != yields) {
        owner.listOf(yields).remove(this);
      }
      if (nextAmount != 0) {
        owner.listOf(nextYields).add(this);
      }
      owner.held += nextAmount - amount;
      used += nextAmount - amount;
      amount = nextAmount;
      yields = nextYields;
      if (owner.yieldingToAnyone.isEmpty() && owner.others.isEmpty()) {
        owners.remove(key);
      } else {
        ranking.add(owner);
      }
    }
  }
}
