package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;

/** A half that both parties have signed. At version 0 the signatures are blank. */
public record SignedHalf(Half half, Signature payerSignature, Signature payeeSignature) {
  private static final Signature BLANK = new Signature(Bytes32.ZERO, Bytes32.ZERO);

  public static SignedHalf empty(Address payer) {
    return new SignedHalf(Half.empty(payer), BLANK, BLANK);
  }

  public long version() {
    return half.version();
  }
}
