package io.sluice.protocol.rules;

/**
 * Tells the ids of the last two to four ticks from older ones.
 *
 * @param lastOld the highest id that is no longer recent
 * @param nextOld the highest id at the last round of repeats
 */
record RecentIds(long lastOld, long nextOld) {
  static RecentIds after(long highest) {
    return new RecentIds(highest, highest);
  }

  RecentIds atRound(long highest) {
    return new RecentIds(nextOld, highest);
  }

  boolean includes(long id) {
    return id > lastOld;
  }
}
