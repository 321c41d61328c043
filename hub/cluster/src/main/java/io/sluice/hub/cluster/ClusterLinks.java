package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** This machine's links to the others: messages, shared facts, and who leads. */
public final class ClusterLinks {
  private static final Duration BETWEEN_STATES = Duration.ofMillis(50);

  final Members members;
  final MachineMessenger messenger;
  final Executor executor;
  final Scheduler scheduler;
  final Replicator facts;

  /** For channels' states alone, so that a large one holds up no other fact. */
  final Replicator states;

  private final Map<Sent.Fact.KindCase, BiConsumer<String, Sent.Fact>> readers =
      new ConcurrentHashMap<>();
  private volatile @Nullable Lead lead;

  private record Lead(String machine, boolean serving) {}

  public ClusterLinks(ActorSystem<?> system, Scheduler scheduler, Members members) {
    this.scheduler = scheduler;
    this.members = members;
    this.messenger = new MachineMessenger(system, scheduler, members);
    this.executor = system.executionContext();
    this.facts = new Replicator(members, messenger, scheduler, Duration.ZERO);
    this.states = new Replicator(members, messenger, scheduler, BETWEEN_STATES);
    messenger.take(
        Sent.Packet.KindCase.FACTS,
        packet ->
            packet
                .getFacts()
                .getFactsList()
                .forEach(
                    fact ->
                        readers
                            .getOrDefault(fact.getKindCase(), (machine, ofALaterRelease) -> {})
                            .accept(packet.getSender(), fact)));
  }

  /** Whether some machine has taken over the lead. */
  public boolean hasLead() {
    Lead known = lead;
    return known != null && known.serving() && members.all().contains(known.machine());
  }

  /** The lead that this machine last heard from. */
  Optional<String> lead() {
    return Optional.ofNullable(lead).map(Lead::machine);
  }

  void on(Sent.Fact.KindCase kind, BiConsumer<String, Sent.Fact> reader) {
    readers.put(kind, reader);
  }

  void ledBy(String machine, boolean serving) {
    lead = new Lead(machine, serving);
  }

  /** With no lead it is dropped. */
  void tellLead(Sent.Packet.Builder packet) {
    Optional.ofNullable(lead).ifPresent(known -> messenger.tell(known.machine(), packet));
  }

  /** {@link Reason#SHUTTING_DOWN} means that no lead has read it. */
  CompletableFuture<Sent.Answer> askLead(Sent.Packet.Builder packet, Duration patience) {
    Lead known = lead;
    return known == null
        ? CompletableFuture.failedFuture(noLead())
        : messenger.ask(known.machine(), packet, patience);
  }

  static RefusedException noLead() {
    return Reason.SHUTTING_DOWN.exception("the cluster is changing its lead; try again");
  }
}
