package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;

/** Signs for one node. The same digest always gives the same signature (RFC 6979). */
public interface Signer {
  PublicKey publicKey();

  Address address();

  Signature sign(Bytes32 digest);
}
