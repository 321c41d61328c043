package io.sluice.hub.tab;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.tab.TabRules;
import io.sluice.protocol.value.Bytes32;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Which paywalls are alive, and which tabs each must report on. None of it is stored: after a start
 * every paywall gets a full term to be heard, and whoever waits for a recall asks again.
 */
final class TabHolders {
  private final Scheduler scheduler;
  private final long startedAt;
  private final Map<String, Holder> known = new HashMap<>();

  private static final class Holder {
    final Set<Bytes32> recalled = new LinkedHashSet<>();
    int calls;
    long heardAt;
  }

  TabHolders(Scheduler scheduler) {
    this.scheduler = scheduler;
    this.startedAt = scheduler.nanoTime();
  }

  /** A paywall is alive for as long as its call takes, since it sends no other meanwhile. */
  synchronized void onCall(String name) {
    known.computeIfAbsent(name, first -> new Holder()).calls++;
  }

  /** Gives the tabs that it has yet to be told of. */
  synchronized List<Bytes32> onAnswer(String name) {
    Holder holder = Objects.requireNonNull(known.get(name));
    holder.calls--;
    holder.heardAt = scheduler.nanoTime();
    List<Bytes32> recalled = List.copyOf(holder.recalled);
    holder.recalled.clear();
    return recalled;
  }

  synchronized boolean isAlive(String name) {
    Holder holder = known.get(name);
    // The API starts some time after this does.
    return holder == null
        ? scheduler.since(startedAt).compareTo(TabRules.HOLD_TERM.plusSeconds(2)) <= 0
        : isAlive(holder);
  }

  synchronized void recall(Bytes32 tab, List<String> names) {
    names.stream()
        .map(known::get)
        .filter(Objects::nonNull)
        .forEach(holder -> holder.recalled.add(tab));
  }

  synchronized void forgetDead() {
    known.values().removeIf(holder -> !isAlive(holder));
  }

  private boolean isAlive(Holder holder) {
    return holder.calls > 0 || scheduler.since(holder.heardAt).compareTo(TabRules.HOLD_TERM) <= 0;
  }
}
