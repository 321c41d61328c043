package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.mapping.SchemaName;
import io.sluice.hub.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record, as a JSON object with a field for each component. Reading passes over other fields, so
 * that a client can read the answers of a later release.
 */
final class RecordMapping<T> implements JsonMapping<T> {
  /** Made at its first use, so that a command maps only the types of its own calls. */
  private static final ClassValue<RecordMapping<?>> KNOWN =
      new ClassValue<>() {
        @Override
        protected RecordMapping<?> computeValue(Class<?> type) {
          return new RecordMapping<>(type);
        }
      };

  private final Class<T> type;
  private final Records<T> records;
  private final List<RecordField> fields;
  private final List<String> fieldNames;

  private RecordMapping(Class<T> type) {
    this.type = type;
    this.records = Records.of(type);
    this.fields = records.components().stream().map(RecordField::of).toList();
    this.fieldNames = fields.stream().flatMap(field -> field.jsonNames().stream()).toList();
  }

  @SuppressWarnings("unchecked") // Each class is the key of its own entry.
  static <T> RecordMapping<T> of(Class<T> type) {
    return (RecordMapping<T>) KNOWN.get(type);
  }

  List<String> fieldNames() {
    return fieldNames;
  }

  @Override
  public T read(JsonNode json) {
    InvalidField.expect(json.isObject(), "an object");
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = fields.get(i).readFrom(json);
    }
    return records.create(values);
  }

  @Override
  public ObjectNode write(T value) {
    ObjectNode json = Json.object();
    for (int i = 0; i < fields.size(); i++) {
      fields.get(i).writeTo(json, records.get(value, i));
    }
    return json;
  }

  @Override
  public void check(T value) {
    for (int i = 0; i < fields.size(); i++) {
      fields.get(i).check(records.get(value, i));
    }
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    ObjectNode schema = Schemas.ofType("object");
    describeIn(schema, schemas, true);
    SchemaName name = type.getAnnotation(SchemaName.class);
    return name == null ? schema : schemas.named(name.value(), schema);
  }

  void describeIn(ObjectNode object, Schemas schemas, boolean isThere) {
    fields.forEach(field -> field.describeIn(object, schemas, isThere));
  }
}
