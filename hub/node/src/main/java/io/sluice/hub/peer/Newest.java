package io.sluice.hub.peer;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A map that strangers can fill. Once it is full, the entry that was used longest ago goes. */
final class Newest<K, V> {
  private final Map<K, V> entries = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
  private final int capacity;

  Newest(int capacity) {
    this.capacity = capacity;
  }

  synchronized Optional<V> find(K key) {
    return Optional.ofNullable(entries.get(key));
  }

  synchronized Optional<V> remove(K key) {
    return Optional.ofNullable(entries.remove(key));
  }

  synchronized void put(K key, V value) {
    entries.put(key, value);
    if (entries.size() > capacity) {
      entries.remove(entries.keySet().iterator().next());
    }
  }
}
