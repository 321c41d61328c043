package io.sluice.protocol.chain;

import java.time.Instant;

/**
 * Something that a node waits for the chain to show. Whoever waits says so again and again, so
 * nothing has to be taken back.
 *
 * @param since when it could first have shown
 */
public record Expectation(Kind kind, Instant since) {
  public enum Kind {
    /** The node's own transaction or caller, which no stranger can bring about for free. */
    OWN,
    /** A newer head, or a log that another party causes or has hinted at. */
    NEWS,
    /** A confirmed block that is past an expiry or a deadline. */
    CONFIRMED_TIME
  }

  public static Expectation own(Instant since) {
    return new Expectation(Kind.OWN, since);
  }

  public static Expectation news(Instant since) {
    return new Expectation(Kind.NEWS, since);
  }

  public static Expectation confirmedTime(Instant time) {
    return new Expectation(Kind.CONFIRMED_TIME, time);
  }
}
