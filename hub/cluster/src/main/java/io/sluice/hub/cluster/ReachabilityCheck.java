package io.sluice.hub.cluster;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Ends a machine that its cluster hears well, but that cannot reach what the others can. It would
 * keep its channels, and perhaps the lead, and guard none of them.
 */
public final class ReachabilityCheck implements AutoCloseable {
  /** Longer than any machine takes to notice that the database has gone for all. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Within the patience, so that machines whose provider has come back agree on that in time. */
  private static final Duration BETWEEN_PROBES = PATIENCE.dividedBy(2);

  static final String DATABASE = "the database";

  private final ClusterLinks links;
  private final Database database;
  private final List<SharedChain> chains;

  private final Consumer<Failure> giveUp;
  private final Map<String, Lack> byMachine = new ConcurrentHashMap<>();
  private final Set<Long> answering = ConcurrentHashMap.newKeySet();
  private final Cancellable judge;
  private final Cancellable prober;

  /** What a machine cannot reach, and since when that has not changed. */
  record Lack(Set<String> services, Instant since) {
    /**
     * Whether for long enough the other has reached all that this one does, and one of these too.
     */
    boolean isWorseThan(Lack other, Set<String> needed, Instant now) {
      return isSettled(now)
          && other.isSettled(now)
          && services.containsAll(other.services)
          && services.stream()
              .anyMatch(service -> needed.contains(service) && !other.services.contains(service));
    }

    private boolean isSettled(Instant now) {
      return !now.isBefore(since.plus(PATIENCE));
    }
  }

  public ReachabilityCheck(
      ClusterLinks links, Database database, List<SharedChain> chains, Consumer<Failure> giveUp) {

    this.links = links;
    this.database = database;
    this.chains = chains;

    this.giveUp = giveUp;
    links.on(
        Sent.Fact.KindCase.OUT_OF_REACH,
        (machine, fact) -> note(machine, Set.copyOf(fact.getOutOfReach().getServicesList())));
    this.judge =
        links.scheduler.tick("comparing this machine's reach", Duration.ofSeconds(1), this::judge);
    this.prober = links.scheduler.repeat("trying the providers", BETWEEN_PROBES, this::probe);
  }

  @Override
  public void close() {
    judge.close();
    prober.close();
  }

  private void judge() {
    Set<String> lacking = new TreeSet<>();
    database.outage().ifPresent(why -> lacking.add(DATABASE));
    chains.stream()
        .filter(chain -> !chain.view().fresh() && !answering.contains(chain.chainId()))
        .forEach(chain -> lacking.add("a provider of chain " + chain.chainId()));
    Lack own = note(links.members.self(), lacking);
    links.facts.pass(
        ReachabilityCheck.class,
        Sent.Fact.newBuilder()
            .setOutOfReach(Sent.Fact.OutOfReach.newBuilder().addAllServices(lacking))
            .build());

    byMachine.keySet().retainAll(links.members.all());
    Set<String> needed =
        links.lead().equals(Optional.of(links.members.self())) ? lacking : Set.of(DATABASE);
    if (byMachine.values().stream()
        .anyMatch(other -> own.isWorseThan(other, needed, links.scheduler.now()))) {
      giveUp.accept(
          Reason.SHUTTING_DOWN.because(
              "this machine cannot reach "
                  + String.join(" or ", lacking)
                  + ", and another can; mend that, and start it again to rejoin"));
    }
  }

  /** Only the lead uses the providers, so the others ask them only while the chain is stale. */
  private CompletableFuture<?> probe() {
    return links.scheduler.inTurn(
        chains,
        chain ->
            isAnswering(chain)
                .thenAccept(
                    answers -> {
                      if (answers) {
                        answering.add(chain.chainId());
                      } else {
                        answering.remove(chain.chainId());
                      }
                    }));
  }

  private CompletableFuture<Boolean> isAnswering(SharedChain chain) {
    return chain.view().fresh()
        ? CompletableFuture.completedFuture(false)
        : CompletableFuture.supplyAsync(
            () -> Chain.isReachable(chain.config(), links.scheduler), links.scheduler.blocking());
  }

  private Lack note(String machine, Set<String> services) {
    return byMachine.compute(
        machine,
        (same, old) ->
            old != null && old.services().equals(services)
                ? old
                : new Lack(services, links.scheduler.now()));
  }
}
