package io.sluice.hub.records;

import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The components and the canonical constructor of one public record class. */
public final class Records<T> {
  private static final ClassValue<Records<?>> KNOWN =
      new ClassValue<>() {
        @Override
        protected Records<?> computeValue(Class<?> type) {
          return new Records<>(type);
        }
      };

  private final List<RecordComponent> components;
  private final Constructor<T> constructor;

  private Records(Class<T> type) {
    components = List.of(type.getRecordComponents());
    try {
      constructor =
          type.getConstructor(
              components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new));
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(type + " is not public", e);
    }
  }

  @SuppressWarnings("unchecked") // Each class is the key of its own entry.
  public static <T> Records<T> of(Class<T> type) {
    return (Records<T>) KNOWN.get(type);
  }

  /** A copy of a record, with another value for the component of this name. */
  @SuppressWarnings("unchecked") // The copy has the class of the original.
  public static <T extends Record> T with(T record, String name, @Nullable Object value) {
    Records<?> type = KNOWN.get(record.getClass());
    @Nullable Object[] values = new Object[type.components.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = type.components.get(i).getName().equals(name) ? value : type.get(record, i);
    }
    return (T) type.create(values);
  }

  public List<RecordComponent> components() {
    return components;
  }

  public @Nullable Object get(Object record, int index) {
    try {
      return components.get(index).getAccessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw unchecked(e);
    }
  }

  public T create(@Nullable Object[] values) {
    try {
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(ReflectiveOperationException e) {
    return e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
  }
}
