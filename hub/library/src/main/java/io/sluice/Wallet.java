package io.sluice;

/** A key that the peer may use and never sees. */
public interface Wallet {
  /** Returns the key's address, as 0x and 40 hex digits. */
  String address();

  /**
   * Signs a 32-byte digest as it is, with no prefix, and returns r and s, with or without v after
   * them. The same digest must always give the same signature (RFC 6979). Many threads call it,
   * several times for each payment, so it must be quick and must not ask a person.
   */
  byte[] sign(byte[] digest);
}
