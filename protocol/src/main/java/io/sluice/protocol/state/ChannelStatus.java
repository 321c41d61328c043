package io.sluice.protocol.state;

import java.util.Locale;

/** A channel's phase, as users see it. The names are stored. */
public enum ChannelStatus {
  OPEN,
  FROZEN,
  CLOSING,
  DISPUTED,
  CLOSED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
