package io.sluice.persistence.database;

import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import akka.persistence.typed.javadsl.RetentionCriteria;
import io.sluice.protocol.rules.Effect;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A persistent actor that counts its events, takes snapshots and prunes as a channel does. */
final class CountingActor extends EventSourcedBehavior<CountingActor.Add, Object, Long> {
  static final int SNAPSHOT_EVERY = 50;

  /** Stores the events atomically, and then answers with the count. */
  record Add(List<Object> events, CompletableFuture<Long> count) {}

  CountingActor(String name) {
    super(PersistenceId.ofUniqueId(name));
  }

  @Override
  public Long emptyState() {
    return 0L;
  }

  @Override
  public CommandHandler<Add, Object, Long> commandHandler() {
    return (count, add) -> Effect().persist(add.events()).thenRun(add.count()::complete);
  }

  @Override
  public EventHandler<Long, Object> eventHandler() {
    return (count, event) -> count + 1;
  }

  @Override
  public RetentionCriteria retentionCriteria() {
    return RetentionCriteria.snapshotEvery(SNAPSHOT_EVERY, 1).withDeleteEventsOnSnapshot();
  }
}
