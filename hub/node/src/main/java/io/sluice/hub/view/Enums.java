package io.sluice.hub.view;

import org.jspecify.annotations.Nullable;

/** The API has enums of its own, whose constants have the names of the node's. */
public final class Enums {
  private Enums() {}

  public static <E extends Enum<E>> E sameName(Class<E> type, Enum<?> constant) {
    return Enum.valueOf(type, constant.name());
  }

  public static <E extends Enum<E>> @Nullable E sameNameOrNull(
      Class<E> type, @Nullable Enum<?> constant) {
    return constant == null ? null : sameName(type, constant);
  }
}
