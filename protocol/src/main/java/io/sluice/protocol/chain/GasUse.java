package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Half;

/**
 * The gas that each call takes on one chain today. A rollup's fees count as the gas that they would
 * buy.
 *
 * @param revealCall a reveal, before its secrets
 * @param perLock what each lock adds to a call that carries its half
 * @param deposit a channel's first, with the token's approval
 * @param transfer of any asset to a new holder, from the wallet or as a claim
 * @param plain a transaction that does nothing
 */
public record GasUse(
    long revealCall,
    long perSecret,
    long startDispute,
    long answerDispute,
    long payout,
    long withdrawal,
    long perLock,
    long deposit,
    long transfer,
    long plain) {
  /** Until the chain has answered. The node signs nothing meanwhile, and no duty waits for gas. */
  public static final GasUse UNKNOWN = new GasUse(1, 1, 1, 1, 1, 1, 1, 1, 1, 1);

  public boolean isKnown() {
    return plain > 1;
  }

  /** One transaction that reveals this many secrets. */
  public long reveal(long secrets) {
    return revealCall + secrets * perSecret;
  }

  public long ofLocks(Half half) {
    return perLock * half.locks().size();
  }

  /** What a node keeps for duties that have yet to arise: a dispute, and a batch of reveals. */
  public long reserve() {
    return startDispute + reveal(RevealSteps.MAX_BATCH);
  }
}
