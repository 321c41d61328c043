package io.sluice.persistence.database;

import akka.serialization.Serialization;
import akka.serialization.Serializer;
import akka.serialization.Serializers;
import io.sluice.protocol.value.Bytes;
import java.sql.ResultSet;
import java.sql.SQLException;

/** An event or a snapshot as the three columns that hold it. */
record Payload(int serializerId, String manifest, Bytes bytes) {
  static Payload of(Object value, Serialization serialization) {
    Serializer serializer = serialization.findSerializerFor(value);
    return new Payload(
        serializer.identifier(),
        Serializers.manifestFor(serializer, value),
        Bytes.of(serialization.serialize(value).get()));
  }

  static Payload read(ResultSet row, String prefix) throws SQLException {
    return new Payload(
        row.getInt(prefix + "_ser_id"),
        row.getString(prefix + "_ser_manifest"),
        Bytes.of(row.getBytes(prefix + "_payload")));
  }

  Object decode(Serialization serialization) {
    return serialization.deserialize(bytes.toBytes(), serializerId, manifest).get();
  }
}
