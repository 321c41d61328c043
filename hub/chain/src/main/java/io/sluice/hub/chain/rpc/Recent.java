package io.sluice.hub.chain.rpc;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A thread-safe map that forgets its oldest entry once it is full. */
public final class Recent<K, V> {
  private final int capacity;
  private final Map<K, V> entries = new LinkedHashMap<>();

  public Recent(int capacity) {
    this.capacity = capacity;
  }

  public synchronized Optional<V> get(K key) {
    return Optional.ofNullable(entries.get(key));
  }

  public synchronized void put(K key, V value) {
    entries.put(key, value);
    if (entries.size() > capacity) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  synchronized void clear() {
    entries.clear();
  }
}
