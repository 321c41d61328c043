package io.sluice.protocol.state;

import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/** The reports that the history has yet to confirm, numbered from 1. */
public record Reports(long lastNumber, PSortedMap<Long, Report> waiting) {
  static final Reports NONE = new Reports(0, TreePMap.empty());

  Reports plus(Report report) {
    return new Reports(lastNumber + 1, waiting.plus(lastNumber + 1, report));
  }

  Reports without(long first, long last) {
    return new Reports(
        lastNumber, waiting.minusAll(waiting.subMap(first, true, last, true).keySet()));
  }
}
