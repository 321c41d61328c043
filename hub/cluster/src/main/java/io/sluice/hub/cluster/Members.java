package io.sluice.hub.cluster;

import akka.actor.AddressFromURIString;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.Cluster;
import akka.cluster.ClusterEvent;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.MachineTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.StreamSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The cluster's machines, each named by its address and its run. One that is given up is shut out
 * of the database before its channels load elsewhere, in case it is only paused or cut off.
 */
public final class Members {
  private static final Logger LOG = LoggerFactory.getLogger(Members.class);
  private static final Duration JOIN_ATTEMPT = Duration.ofSeconds(5);
  private static final Backoff UNTIL_RECONNECTED = Backoff.steady(60, Duration.ofMillis(100));
  private static final int JOIN_ATTEMPTS = 24;
  private static final int ENOUGH = 3;

  private final Scheduler scheduler;
  private final Cluster cluster;
  private final Database database;
  private final String self;
  private final Set<String> known = ConcurrentHashMap.newKeySet();
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Boolean> up = new CompletableFuture<>();
  private final CompletableFuture<Failure> removed = new CompletableFuture<>();

  /** Hears of the other machines, on one thread. */
  interface Listener {
    default void onJoined(String machine) {}

    void onGone(String machine);
  }

  public Members(ActorSystem<?> system, Scheduler scheduler, Database database) {
    this.scheduler = scheduler;
    this.cluster = Cluster.get(system);
    this.database = database;
    this.self = nameOf(cluster.selfMember());
    known.add(self);
    Behavior<ClusterEvent.MemberEvent> events =
        Behaviors.receiveMessage(
            event -> {
              onEvent(event);
              return Behaviors.same();
            });
    cluster.subscribe(
        Adapter.toClassic(system.systemActorOf(events, "members", Props.empty())),
        ClusterEvent.initialStateAsEvents(),
        ClusterEvent.MemberEvent.class);
  }

  /**
   * Joins the machines that the database lists, or founds the cluster if there are none. Blocks.
   */
  public void join() {
    // After an outage of the database, a running cluster must not be taken for one that has ended.
    scheduler
        .poll(
            UNTIL_RECONNECTED, () -> database.read(MachineTable::isDeserted), deserted -> !deserted)
        .join();
    List<String> members = List.of();
    for (int attempt = 0; attempt < JOIN_ATTEMPTS; attempt++) {
      members = database.write(handle -> MachineTable.enrol(handle, self)).join();
      requireSameProtocol(members);
      if (members.isEmpty()) {
        cluster.join(cluster.selfAddress());
      } else {
        cluster.joinSeedNodes(
            members.stream()
                .map(Members::addressOf)
                .filter(seed -> !seed.equals(cluster.selfAddress()))
                .toList());
      }
      if (scheduler.completeAfter(JOIN_ATTEMPT, up.copy(), false).join()) {
        database.write(MachineTable::markJoined).join();
        return;
      }
      LOG.info("Waiting to join {}", members.stream().map(Members::placeOf).toList());
    }
    throw Reason.PEER_UNREACHABLE.exception(
        "cannot join "
            + members.stream().map(Members::placeOf).toList()
            + ": check cluster.listen and the firewall");
  }

  private void requireSameProtocol(List<String> members) {
    List<String> others =
        members.stream()
            .filter(member -> !addressOf(member).system().equals(cluster.selfAddress().system()))
            .map(Members::placeOf)
            .toList();
    if (!others.isEmpty()) {
      throw Reason.UNSUPPORTED_VERSION.exception(
          "the machines "
              + others
              + " run a release that cannot share a cluster with this one: stop them all, then start each on the new release");
    }
  }

  /** Completes when this machine is a member no more. */
  public CompletionStage<Failure> removal() {
    return removed.minimalCompletionStage();
  }

  public List<String> alarms() {
    List<String> alarms = new ArrayList<>();
    cluster
        .state()
        .getUnreachable()
        .forEach(
            member -> alarms.add("The machine " + placeOf(nameOf(member)) + " does not answer."));
    if (count() < ENOUGH) {
      alarms.add(
          "The cluster has "
              + count()
              + " of the "
              + ENOUGH
              + " machines that it needs to lose any one.");
    }
    return alarms;
  }

  String self() {
    return self;
  }

  /** The members, this machine included. */
  Set<String> all() {
    return Collections.unmodifiableSet(known);
  }

  int count() {
    return known.size();
  }

  /** Whether that machine is the oldest, and this one the next. */
  boolean leadsAfter(String machine) {
    return StreamSupport.stream(cluster.state().getMembers().spliterator(), false)
        .sorted(Member.ageOrdering())
        .limit(2)
        .map(Members::nameOf)
        .toList()
        .equals(List.of(machine, self));
  }

  /** Call it before {@link #join}. */
  void listen(Listener listener) {
    listeners.add(listener);
  }

  static akka.actor.Address addressOf(String machine) {
    return AddressFromURIString.parse(machine.substring(0, machine.indexOf('#')));
  }

  /** As an operator knows it: host and port. */
  static String placeOf(String machine) {
    return machine.substring(machine.indexOf('@') + 1, machine.indexOf('#'));
  }

  static String nameOf(Member member) {
    return member.address() + "#" + member.uniqueAddress().longUid();
  }

  private void onEvent(ClusterEvent.MemberEvent event) {
    String machine = nameOf(event.member());
    MemberStatus status = event.member().status();
    boolean gone = status.equals(MemberStatus.down()) || status.equals(MemberStatus.removed());
    // A machine that stops sees all the others removed, and must not take that for their end.
    if (cluster.isTerminated() || (gone && machine.equals(self))) {
      removed.complete(
          Reason.SHUTTING_DOWN.because(
              "this machine has lost touch with most of its cluster; start it again to rejoin"));
    } else if (machine.equals(self)) {
      if (status.equals(MemberStatus.up())) {
        up.complete(true);
      }
    } else if (gone && !removed.isDone()) {
      database.evict(machine);
      if (known.remove(machine)) {
        LOG.info("The machine {} has left the cluster", placeOf(machine));
        listeners.forEach(listener -> listener.onGone(machine));
      }
    } else if (!gone && known.add(machine)) {
      LOG.info("The machine {} is in the cluster", placeOf(machine));
      listeners.forEach(listener -> listener.onJoined(machine));
    }
  }
}
