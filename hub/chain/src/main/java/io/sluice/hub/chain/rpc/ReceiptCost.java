package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;

/** What a receipt says that its sender paid for the transaction, in wei. */
final class ReceiptCost {
  private ReceiptCost() {}

  /** Arbitrum counts its L1 fee as gas. The OP stack names it, and an operator fee, beside that. */
  static BigInteger of(JsonNode receipt) {
    BigInteger gas = field(receipt, "gasUsed");
    BigInteger scaled = gas.multiply(field(receipt, "operatorFeeScalar"));
    // The Jovian upgrade changed the scalar's unit, and added this field.
    BigInteger operatorFee =
        receipt.hasNonNull("daFootprintGasScalar")
            ? scaled.multiply(BigInteger.valueOf(100))
            : scaled.divide(BigInteger.valueOf(1_000_000));
    return gas.multiply(field(receipt, "effectiveGasPrice"))
        .add(field(receipt, "l1Fee"))
        .add(operatorFee)
        .add(field(receipt, "operatorFeeConstant"));
  }

  /** An odd figure is only for the books, and must not keep a call from being confirmed. */
  private static BigInteger field(JsonNode receipt, String name) {
    JsonNode value = receipt.path(name);
    return ResponseParser.isQuantity(value) ? ResponseParser.quantity(value) : BigInteger.ZERO;
  }
}
