package io.sluice.persistence.database;

import akka.persistence.SnapshotMetadata;
import akka.persistence.jdbc.config.SnapshotConfig;
import akka.persistence.jdbc.snapshot.dao.SnapshotDao;
import akka.serialization.Serialization;
import akka.stream.Materializer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.concurrent.ExecutionContext;
import scala.concurrent.Future;
import scala.jdk.javaapi.FutureConverters;
import scala.jdk.javaapi.OptionConverters;
import scala.runtime.BoxedUnit;
import slick.jdbc.JdbcBackend;
import slick.jdbc.JdbcProfile;

/** The snapshot store's table. */
public final class SnapshotRows implements SnapshotDao {
  private static final long ANY = Long.MAX_VALUE;
  private static final String UP_TO =
      " FROM snapshot WHERE persistence_id = ? AND sequence_number <= ? AND created <= ?";
  private static final String SELECT_NEWEST =
      "SELECT persistence_id, sequence_number, created,"
          + " snapshot_ser_id, snapshot_ser_manifest, snapshot_payload"
          + UP_TO
          + " ORDER BY sequence_number DESC LIMIT 1";
  private static final String DELETE_ONE =
      "DELETE FROM snapshot WHERE persistence_id = ? AND sequence_number = ?";
  private static final String INSERT =
      """
      INSERT INTO snapshot (persistence_id, sequence_number, created,
        snapshot_ser_id, snapshot_ser_manifest, snapshot_payload)
      VALUES (?, ?, ?, ?, ?, ?)
      """;

  private final Database database;
  private final Serialization serialization;

  /** Called by the plugin, which fixes the parameters. */
  public SnapshotRows(
      JdbcBackend.@Nullable DatabaseDef slick,
      @Nullable JdbcProfile profile,
      SnapshotConfig config,
      Serialization serialization,
      ExecutionContext dispatcher,
      Materializer materializer) {
    this.database = JournalPlugin.databaseOf(materializer);
    this.serialization = serialization;
  }

  @Override
  public Future<BoxedUnit> save(SnapshotMetadata metadata, Object snapshot) {
    Payload payload = Payload.of(snapshot, serialization);
    return write(
        handle -> {
          handle.execute(DELETE_ONE, metadata.persistenceId(), metadata.sequenceNr());
          handle.execute(
              INSERT,
              metadata.persistenceId(),
              metadata.sequenceNr(),
              metadata.timestamp(),
              payload.serializerId(),
              payload.manifest(),
              payload.bytes().toBytes());
        });
  }

  @Override
  public Future<Option<Tuple2<SnapshotMetadata, Object>>> snapshotForMaxSequenceNrAndMaxTimestamp(
      String id, long sequenceNr, long timestamp) {
    return FutureConverters.asScala(
        database.read(
            handle ->
                OptionConverters.toScala(
                    handle
                        .select(SELECT_NEWEST, id, sequenceNr, timestamp)
                        .map((row, context) -> decode(row))
                        .findOne())));
  }

  @Override
  public Future<Option<Tuple2<SnapshotMetadata, Object>>> latestSnapshot(String id) {
    return snapshotForMaxSequenceNrAndMaxTimestamp(id, ANY, ANY);
  }

  @Override
  public Future<Option<Tuple2<SnapshotMetadata, Object>>> snapshotForMaxTimestamp(
      String id, long timestamp) {
    return snapshotForMaxSequenceNrAndMaxTimestamp(id, ANY, timestamp);
  }

  @Override
  public Future<Option<Tuple2<SnapshotMetadata, Object>>> snapshotForMaxSequenceNr(
      String id, long sequenceNr) {
    return snapshotForMaxSequenceNrAndMaxTimestamp(id, sequenceNr, ANY);
  }

  @Override
  public Future<BoxedUnit> delete(String id, long sequenceNr) {
    return write(handle -> handle.execute(DELETE_ONE, id, sequenceNr));
  }

  @Override
  public Future<BoxedUnit> deleteUpToMaxSequenceNrAndMaxTimestamp(
      String id, long sequenceNr, long timestamp) {
    return write(handle -> handle.execute("DELETE" + UP_TO, id, sequenceNr, timestamp));
  }

  @Override
  public Future<BoxedUnit> deleteAllSnapshots(String id) {
    return deleteUpToMaxSequenceNrAndMaxTimestamp(id, ANY, ANY);
  }

  @Override
  public Future<BoxedUnit> deleteUpToMaxSequenceNr(String id, long sequenceNr) {
    return deleteUpToMaxSequenceNrAndMaxTimestamp(id, sequenceNr, ANY);
  }

  @Override
  public Future<BoxedUnit> deleteUpToMaxTimestamp(String id, long timestamp) {
    return deleteUpToMaxSequenceNrAndMaxTimestamp(id, ANY, timestamp);
  }

  private Future<BoxedUnit> write(Consumer<Handle> changes) {
    return FutureConverters.asScala(
        database.write(
            handle -> {
              changes.accept(handle);
              return BoxedUnit.UNIT;
            }));
  }

  private Tuple2<SnapshotMetadata, Object> decode(ResultSet row) throws SQLException {
    SnapshotMetadata metadata =
        new SnapshotMetadata(
            row.getString("persistence_id"),
            row.getLong("sequence_number"),
            row.getLong("created"));
    return new Tuple2<>(metadata, Payload.read(row, "snapshot").decode(serialization));
  }
}
