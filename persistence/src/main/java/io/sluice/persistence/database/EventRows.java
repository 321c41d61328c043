package io.sluice.persistence.database;

import akka.NotUsed;
import akka.persistence.AtomicWrite;
import akka.persistence.PersistentRepr;
import akka.persistence.jdbc.config.JournalConfig;
import akka.persistence.jdbc.journal.dao.BaseJournalDaoWithReadMessages;
import akka.persistence.jdbc.journal.dao.JournalDao;
import akka.serialization.Serialization;
import akka.stream.Materializer;
import akka.stream.javadsl.Source;
import io.sluice.persistence.database.JournalInserts.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.concurrent.ExecutionContext;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;
import scala.runtime.BoxedUnit;
import scala.util.Success;
import scala.util.Try;
import slick.jdbc.JdbcBackend;
import slick.jdbc.JdbcProfile;

/** The journal's table. It keeps no tags and no replication metadata. */
public final class EventRows implements JournalDao, BaseJournalDaoWithReadMessages {
  private static final String HIGHEST_UP_TO =
      """
      SELECT COALESCE(MAX(sequence_number), 0) FROM event_journal
      WHERE persistence_id = ? AND sequence_number <= ?
      """;
  private static final int PRUNE_STEP = 256;
  private static final String DELETE_RANGE =
      "DELETE FROM event_journal WHERE persistence_id = ? AND sequence_number >= ? AND sequence_number < ?";
  private static final String BLANK =
      """
      UPDATE event_journal SET deleted = TRUE, event_payload = ?
      WHERE persistence_id = ? AND sequence_number = ?
      """;
  private static final String SELECT_RANGE =
      """
      SELECT persistence_id, sequence_number, writer, write_timestamp, adapter_manifest,
        event_ser_id, event_ser_manifest, event_payload, ordering
      FROM event_journal
      WHERE persistence_id = ? AND sequence_number BETWEEN ? AND ? AND NOT deleted
      ORDER BY persistence_id, sequence_number LIMIT ?
      """;

  private final Database database;
  private final Serialization serialization;
  private final ExecutionContext dispatcher;
  private final Materializer materializer;

  /** Called by the plugin, which fixes the parameters. */
  public EventRows(
      JdbcBackend.@Nullable DatabaseDef slick,
      @Nullable JdbcProfile profile,
      JournalConfig config,
      Serialization serialization,
      ExecutionContext dispatcher,
      Materializer materializer) {
    this.database = JournalPlugin.databaseOf(materializer);
    this.serialization = serialization;
    this.dispatcher = dispatcher;
    this.materializer = materializer;
  }

  /** An event that cannot be serialized fails the write: skipping it would leave a gap. */
  @Override
  public Future<Seq<Try<BoxedUnit>>> asyncWriteMessages(Seq<AtomicWrite> writes) {
    List<Row> rows = new ArrayList<>();
    try {
      for (AtomicWrite write : CollectionConverters.asJava(writes)) {
        for (PersistentRepr event : CollectionConverters.asJava(write.payload())) {
          rows.add(new Row(event, Payload.of(event.payload(), serialization)));
        }
      }
    } catch (Exception e) {
      return FutureConverters.asScala(CompletableFuture.failedFuture(e));
    }
    return FutureConverters.asScala(
        database
            .append(rows)
            .thenApply(stored -> CollectionConverters.asScala(List.<Try<BoxedUnit>>of()).toList()));
  }

  /** The last pruned row stays, emptied, so that the highest number is never forgotten. */
  @Override
  public Future<BoxedUnit> delete(String persistenceId, long toSequenceNr) {
    return FutureConverters.asScala(
        database.write(
            handle -> {
              prune(handle, persistenceId, toSequenceNr);
              return BoxedUnit.UNIT;
            }));
  }

  @Override
  public Future<Object> highestSequenceNr(String persistenceId, long fromSequenceNr) {
    return FutureConverters.asScala(
        database.<Object>read(handle -> highestUpTo(handle, persistenceId, Long.MAX_VALUE)));
  }

  /**
   * Goes down in steps until it meets the last pruning. One statement for all lower numbers would
   * visit each deleted row that a running dump still keeps.
   */
  static void prune(Handle handle, String persistenceId, long toSequenceNr) {
    long last = highestUpTo(handle, persistenceId, toSequenceNr);
    long end = last;
    while (handle.execute(DELETE_RANGE, persistenceId, end - PRUNE_STEP, end) == PRUNE_STEP) {
      end -= PRUNE_STEP;
    }
    handle.execute(BLANK, new byte[0], persistenceId, last);
  }

  private static long highestUpTo(Handle handle, String persistenceId, long limit) {
    return handle.select(HIGHEST_UP_TO, persistenceId, limit).mapTo(long.class).one();
  }

  @Override
  public akka.stream.scaladsl.Source<Try<Tuple2<PersistentRepr, Object>>, NotUsed> messages(
      String persistenceId, long fromSequenceNr, long toSequenceNr, long max) {
    CompletionStage<List<Try<Tuple2<PersistentRepr, Object>>>> events =
        database.read(
            handle ->
                handle
                    .select(SELECT_RANGE, persistenceId, fromSequenceNr, toSequenceNr, max)
                    .map((row, context) -> decode(row))
                    .list());
    return Source.completionStage(events).mapConcat(list -> list).asScala();
  }

  private Try<Tuple2<PersistentRepr, Object>> decode(ResultSet row) throws SQLException {
    PersistentRepr event =
        PersistentRepr.apply(
                Payload.read(row, "event").decode(serialization),
                row.getLong("sequence_number"),
                row.getString("persistence_id"),
                row.getString("adapter_manifest"),
                false,
                akka.actor.ActorRef.noSender(),
                row.getString("writer"))
            .withTimestamp(row.getLong("write_timestamp"));
    return new Success<>(new Tuple2<>(event, row.getLong("ordering")));
  }

  @Override
  public ExecutionContext ec() {
    return dispatcher;
  }

  @Override
  public Materializer mat() {
    return materializer;
  }
}
