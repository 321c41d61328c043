package io.sluice.protocol.value;

import org.jspecify.annotations.Nullable;

/** Names a channel: the EIP-712 digest of its parameters. */
public record ChannelId(Bytes32 value) {
  public static ChannelId parse(String hex) {
    return new ChannelId(Bytes32.parse(hex));
  }

  @Override
  public String toString() {
    return value.toString();
  }

  // Written out: a record's own goes through method handles, and this one is on every payment's
  // path.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelId that && value.equals(that.value);
  }

  @Override
  public int hashCode() {
    return value.hashCode();
  }
}
