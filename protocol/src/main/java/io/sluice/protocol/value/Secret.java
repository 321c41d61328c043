package io.sluice.protocol.value;

/** The 32 bytes that open a lock. Whoever knows them can collect, so they never print. */
public record Secret(Bytes32 value) {
  public LockHash hash() {
    return new LockHash(Hashes.sha256(value.toBytes()));
  }

  @Override
  public String toString() {
    return "Secret[hidden]";
  }
}
