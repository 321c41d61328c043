package io.sluice.hub.cli.command;

import java.util.stream.Stream;

/** Cuts a list at its limit, and tells the user if that left anything out. */
public final class Listing {
  private long limit;
  private long seen;

  /** It reads one item more than it gives. */
  public <T> Stream<T> atMost(long count, Stream<T> all) {
    limit = count;
    return all.takeWhile(item -> ++seen <= count);
  }

  /** Once the items have been read. */
  public void noteIfCut(Subcommand command, String howToGetTheRest) {
    if (seen > limit) {
      command.note("Only the newest " + limit + " are shown: " + howToGetTheRest + ".");
    }
  }
}
