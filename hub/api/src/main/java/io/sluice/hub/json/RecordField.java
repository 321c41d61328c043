package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.mapping.AlsoSpelt;
import io.sluice.api.mapping.Described;
import io.sluice.api.mapping.Inline;
import io.sluice.api.mapping.NullShown;
import java.lang.reflect.RecordComponent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One component of a record, as a field of a JSON object. A JSON null counts as absent.
 *
 * @param names its name, and perhaps a second spelling
 * @param inline null unless it is a record whose own fields stand in its place
 */
record RecordField(
    RecordComponent component,
    List<String> names,
    JsonMapping<Object> mapping,
    boolean optional,
    boolean nullShown,
    @Nullable RecordMapping<?> inline) {

  static RecordField of(RecordComponent component) {
    AlsoSpelt other = component.getAnnotation(AlsoSpelt.class);
    return new RecordField(
        component,
        other == null ? List.of(component.getName()) : List.of(component.getName(), other.value()),
        Mappings.of(component.getGenericType(), component),
        component.getAnnotatedType().isAnnotationPresent(Nullable.class),
        component.isAnnotationPresent(NullShown.class),
        component.isAnnotationPresent(Inline.class) ? RecordMapping.of(component.getType()) : null);
  }

  /** All the names that it may take up in the object. */
  List<String> jsonNames() {
    return inline == null ? names : inline.fieldNames();
  }

  @Nullable Object readFrom(JsonNode object) {
    if (inline != null) {
      return optional && inline.fieldNames().stream().noneMatch(object::hasNonNull)
          ? null
          : inline.read(object);
    }
    String given = spellingIn(object);
    if (given == null) {
      check(null);
      return null;
    }
    try {
      return mapping.read(object.get(given));
    } catch (IllegalArgumentException e) {
      throw InvalidField.within(given, e);
    }
  }

  void writeTo(ObjectNode object, @Nullable Object value) {
    if (value != null && inline != null) {
      object.setAll((ObjectNode) mapping.write(value));
    } else if (value != null) {
      object.set(component.getName(), mapping.write(value));
    } else if (nullShown) {
      object.putNull(component.getName());
    }
  }

  void check(@Nullable Object value) {
    if (value != null) {
      try {
        mapping.check(value);
      } catch (IllegalArgumentException e) {
        throw inline == null ? InvalidField.within(component.getName(), e) : e;
      }
    } else if (!optional) {
      throw invalid("required");
    }
  }

  /** Adds it to the schema of the object, in which it is not always there if its record is not. */
  void describeIn(ObjectNode object, Schemas schemas, boolean recordIsThere) {
    if (inline != null) {
      inline.describeIn(object, schemas, recordIsThere && !optional);
      return;
    }
    ObjectNode schema = mapping.schema(schemas);
    if (nullShown) {
      schema.set("type", Json.texts(List.of(schema.get("type").asText(), "null")));
    }
    Described described = component.getAnnotation(Described.class);
    if (described != null) {
      schema.put("description", described.value());
    }
    names.forEach(name -> object.withObjectProperty("properties").set(name, schema));
    if (recordIsThere && names.size() == 1 && (!optional || nullShown)) {
      object.withArrayProperty("required").add(component.getName());
    }
  }

  private @Nullable String spellingIn(JsonNode object) {
    String given = null;
    for (String name : names) {
      if (!object.hasNonNull(name)) {
        continue;
      }
      if (given == null) {
        given = name;
      } else if (!object.get(given).equals(object.get(name))) {
        throw invalid("both are given, and they differ");
      }
    }
    return given;
  }

  private InvalidField invalid(String problem) {
    return new InvalidField(String.join(" or ", names), problem);
  }
}
