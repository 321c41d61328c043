package io.sluice.protocol.stream;

/** Why a stream closed. The names are on the wire, in storage and in the API: add, never change. */
public enum CloseReason {
  CONSUMER,
  PROVIDER,
  OVERCHARGE,
  BUDGET,
  FEE,
  LATE,
  SILENT,
  RESTORED
}
