package io.sluice.protocol.tab;

/** Whether a tab takes a request. */
public enum Admission {
  /** Its counter is now used, and its price reserved. */
  GRANTED,
  USED,
  LOW,
  CLOSED,
  /** Whoever was asked cannot decide yet. */
  WAIT
}
