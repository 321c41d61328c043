package io.sluice.protocol.risk;

import io.sluice.protocol.value.LedgerId;

/**
 * A transaction that a channel may have to send in time, or lose money.
 *
 * @param worth how much gas the amount that it protects would buy
 */
public record Duty(LedgerId ledger, long gas, long worth) {
  /** The worth of a reveal that protects nothing of ours. No gas is set aside for it. */
  public static final long OPTIONAL = -1;

  /** The worth of a call that loses nothing by waiting. */
  public static final long CAN_WAIT = -2;
}
