package io.sluice.persistence.database;

import akka.actor.ActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** An actor system whose journal is a database. */
final class CountingActors implements AutoCloseable {
  private final ActorSystem system;

  CountingActors(Database database) {
    system =
        ActorSystem.create(
            "tallies",
            database.akkaConfig().withFallback(ConfigFactory.parseString("akka.loglevel = OFF")));
  }

  Running start(String name) {
    CompletableFuture<Long> stopped = new CompletableFuture<>();
    ActorRef<CountingActor.Add> actor = Adapter.spawnAnonymous(system, new CountingActor(name));
    Behavior<Void> watcher =
        Behaviors.setup(
            context -> {
              context.watch(actor);
              return Behaviors.receiveSignal(
                  (ignored, signal) -> {
                    stopped.completeExceptionally(new IllegalStateException(name + " has stopped"));
                    return Behaviors.stopped();
                  });
            });
    Adapter.spawnAnonymous(system, watcher);
    return new Running(actor, stopped);
  }

  @Override
  public void close() {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }

  record Running(ActorRef<CountingActor.Add> actor, CompletableFuture<Long> stopped) {
    /** The count after these events. It fails if the actor stops first. */
    CompletableFuture<Long> add(Object... events) {
      CompletableFuture<Long> count = new CompletableFuture<>();
      actor.tell(new CountingActor.Add(List.of(events), count));
      return count.applyToEither(stopped, value -> value);
    }
  }
}
