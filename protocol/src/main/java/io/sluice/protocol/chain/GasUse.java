package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Half;

/** The gas that the ledger's calls use, rounded up from what was measured. */
public final class GasUse {
  public static final long REVEAL_CALL = 27_000;
  public static final long PER_SECRET = 26_000;
  public static final long LONE_REVEAL = REVEAL_CALL + PER_SECRET;

  /** Each of these uses more for every lock in the halves that it carries. */
  public static final long START_DISPUTE = 177_000;

  public static final long ANSWER_DISPUTE = 102_000;
  public static final long PAYOUT = 102_000;
  public static final long WITHDRAWAL = 114_000;

  private static final long PER_LOCK = 3_300;

  private GasUse() {}

  public static long ofLocks(Half half) {
    return PER_LOCK * half.locks().size();
  }
}
