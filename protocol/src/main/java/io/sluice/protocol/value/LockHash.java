package io.sluice.protocol.value;

/** The SHA-256 hash of a {@link Secret}. */
public record LockHash(Bytes32 value) {
  public static LockHash parse(String hex) {
    return new LockHash(Bytes32.parse(hex));
  }

  @Override
  public String toString() {
    return value.toString();
  }
}
