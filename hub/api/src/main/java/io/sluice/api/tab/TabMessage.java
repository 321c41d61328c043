package io.sluice.api.tab;

import io.sluice.api.mapping.Positive;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a buyer asks of a tab's seller.
 *
 * @param action {@code open}, {@code topUp}, {@code status} or {@code close}
 */
public record TabMessage(
    String action,
    @Nullable Bytes32 tabId,
    @Positive @Nullable Amount amount,
    @Nullable LockHash lockHash,
    @Nullable Bytes32 mac) {
  public static final String OPEN = "open";
  public static final String TOP_UP = "topUp";
  public static final String STATUS = "status";
  public static final String CLOSE = "close";

  public TabMessage {
    if (!List.of(OPEN, TOP_UP, STATUS, CLOSE).contains(action)) {
      throw new IllegalArgumentException("the action must be open, topUp, status or close");
    }
    if (!action.equals(OPEN) && (tabId == null || mac == null)) {
      throw new IllegalArgumentException(action + " needs a tabId and a mac");
    }
    if ((action.equals(OPEN) || action.equals(TOP_UP)) && (amount == null || amount.isZero())) {
      throw new IllegalArgumentException(action + " needs an amount above zero");
    }
  }
}
