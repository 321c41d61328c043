package io.sluice.hub.node;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.journal.JournalSerializer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Starts and stops Akka. A peer's has remoting off. */
public final class ActorSystems {
  /** Only machines of one name can form a cluster. It changes when they could not work together. */
  public static final String NAME = "sluice-2";

  private ActorSystems() {}

  static ActorSystem<Void> forPeer(Database database, CompletableFuture<Failure> failure) {
    Config peer = ConfigFactory.parseResources(ActorSystems.class, "peer.conf");
    ActorSystem<Void> system =
        ActorSystem.create(Behaviors.empty(), NAME, configOf(database, peer));
    reportFatalErrors(system, failure);
    return system;
  }

  /** Akka terminates itself after an error such as a missing class or a full heap. */
  private static void reportFatalErrors(ActorSystem<?> system, CompletableFuture<Failure> failure) {
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    shutdown.addTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind(),
        "report-fatal-error",
        () -> {
          if (shutdown
              .getShutdownReason()
              .equals(Optional.of(CoordinatedShutdown.actorSystemTerminateReason()))) {
            failure.complete(
                Reason.SHUTTING_DOWN.because(
                    "the node has met a fatal error, which is in the log; start it again"));
          }
          return CompletableFuture.completedFuture(Done.getInstance());
        });
  }

  /** Not by {@code terminate}, which would pass for a fatal error. */
  public static void stop(ActorSystem<?> system) {
    CoordinatedShutdown.get(system)
        .runAll(CoordinatedShutdown.unknownReason())
        .thenCompose(done -> system.getWhenTerminated())
        .toCompletableFuture()
        .join();
  }

  /** An application that embeds a node may have Akka settings of its own. They are not read. */
  public static Config configOf(Database database, Config role) {
    return role.withFallback(ConfigFactory.parseResources(ActorSystems.class, "actors.conf"))
        .withFallback(JournalSerializer.akkaConfig())
        .withFallback(database.akkaConfig())
        .withFallback(ConfigFactory.defaultReferenceUnresolved())
        .resolve();
  }
}
