package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Knows which signatures and secrets each node has on disk. It searches records by reflection, so
 * it needs no knowledge of what the rules store.
 */
final class Durability {
  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          if (!type.isRecord() || type.getPackage() == Address.class.getPackage()) {
            return List.of();
          }
          List<Field> fields =
              Arrays.stream(type.getDeclaredFields())
                  .filter(
                      field ->
                          !Modifier.isStatic(field.getModifiers())
                              && !field.getType().isPrimitive())
                  .toList();
          fields.forEach(field -> field.setAccessible(true));
          return fields;
        }
      };

  private final Map<Address, Set<Object>> onDisk = new HashMap<>();

  void stored(Address node, Object entry) {
    collect(entry, of(node));
  }

  boolean covers(Address node, Object leaving) {
    Set<Object> found = new HashSet<>();
    collect(leaving, found);
    return of(node).containsAll(found);
  }

  private Set<Object> of(Address node) {
    return onDisk.computeIfAbsent(
        node, key -> new HashSet<>(Set.of(new Signature(Bytes32.ZERO, Bytes32.ZERO))));
  }

  private static void collect(@Nullable Object value, Set<Object> found) {
    if (value instanceof Signature || value instanceof Secret) {
      found.add(value);
    } else if (value instanceof Collection<?> items) {
      items.forEach(item -> collect(item, found));
    } else if (value instanceof Map<?, ?> map) {
      collect(map.values(), found);
    } else if (value != null) {
      for (Field field : FIELDS.get(value.getClass())) {
        try {
          collect(field.get(value), found);
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
  }
}
