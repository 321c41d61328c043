package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A list with no nulls, and with at most so many items. */
public record ListMapping<T>(JsonMapping<T> items, int most) implements JsonMapping<List<T>> {
  @Override
  public List<T> read(JsonNode json) {
    if (!json.isArray() || json.size() > most) {
      throw malformed();
    }
    List<T> list = new ArrayList<>(json.size());
    for (JsonNode item : json) {
      try {
        list.add(items.read(required(item.isNull() ? null : item)));
      } catch (IllegalArgumentException e) {
        throw InvalidField.within("[" + list.size() + "]", e);
      }
    }
    return Collections.unmodifiableList(list);
  }

  @Override
  public JsonNode write(List<T> list) {
    return Json.array(list.stream().map(items::write));
  }

  @Override
  public void check(List<T> list) {
    if (list.size() > most) {
      throw malformed();
    }
    for (int i = 0; i < list.size(); i++) {
      try {
        items.check(required(list.get(i)));
      } catch (IllegalArgumentException e) {
        throw InvalidField.within("[" + i + "]", e);
      }
    }
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Schemas.ofType("array").set("items", items.schema(schemas));
  }

  private static <V> V required(@Nullable V item) {
    if (item == null) {
      throw new IllegalArgumentException("required");
    }
    return item;
  }

  private IllegalArgumentException malformed() {
    return new IllegalArgumentException(
        most == Integer.MAX_VALUE ? "expected a list" : "expected a list of at most " + most);
  }
}
