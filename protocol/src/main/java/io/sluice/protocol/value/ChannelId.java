package io.sluice.protocol.value;

/** Names a channel: the EIP-712 digest of its parameters. */
public record ChannelId(Bytes32 value) {
  public static ChannelId parse(String hex) {
    return new ChannelId(Bytes32.parse(hex));
  }

  @Override
  public String toString() {
    return value.toString();
  }
}
