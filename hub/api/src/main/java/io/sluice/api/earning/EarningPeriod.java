package io.sluice.api.earning;

/** The span of time that sums are made over. Days start at midnight UTC, and weeks on Monday. */
public enum EarningPeriod {
  HOUR,
  DAY,
  WEEK,
  MONTH,
  ALL
}
