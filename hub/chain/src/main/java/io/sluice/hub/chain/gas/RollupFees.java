package io.sluice.hub.chain.gas;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import java.math.BigInteger;

/**
 * What a rollup charges for a transaction beside its execution, in wei. All zero on other chains.
 *
 * @param chargedAsGas whether a transaction's gas, and so any estimate of it, includes these fees
 */
public record RollupFees(
    BigInteger perByte, BigInteger perTransaction, BigInteger perMillionGas, boolean chargedAsGas) {
  static final RollupFees NONE =
      new RollupFees(BigInteger.ZERO, BigInteger.ZERO, BigInteger.ZERO, false);

  /** A transaction's signature, addresses and prices. */
  private static final int ENVELOPE_BYTES = 140;

  private static final long MILLION = 1_000_000;

  /** It blocks. */
  public static RollupFees read(EthClient eth, Block head) {
    return read(Rollup.of(eth, head), eth, head);
  }

  static RollupFees read(Rollup rollup, EthClient eth, Block head) {
    BigInteger flat = rollup.operatorFee(eth, head, 0);
    return new RollupFees(
        rollup.bytePrice(eth, head),
        flat,
        rollup.operatorFee(eth, head, MILLION).subtract(flat).max(BigInteger.ZERO),
        rollup == Rollup.ARBITRUM);
  }

  /** About what a transaction with this call is compressed to. Runs of zeros take little room. */
  static long sizeOf(ContractCall call) {
    long zeros = 0;
    for (byte each : call.data().toBytes()) {
      zeros += each == 0 ? 1 : 0;
    }
    return call.data().length() - zeros + zeros / 8 + ENVELOPE_BYTES;
  }

  static BigInteger divideUp(BigInteger dividend, BigInteger divisor) {
    return dividend.add(divisor).subtract(BigInteger.ONE).divide(divisor);
  }

  /**
   * What the sender must hold for a transaction beside its gas. Like the offer for gas, it allows
   * for the price to double.
   */
  public BigInteger besideGas(ContractCall call, long gasLimit) {
    return chargedAsGas
        ? BigInteger.ZERO
        : perTransaction.add(of(gasLimit, sizeOf(call))).shiftLeft(1);
  }

  /** The fees that grow with a transaction's gas and size. */
  BigInteger of(long gas, long bytes) {
    return divideUp(perMillionGas.multiply(BigInteger.valueOf(gas)), BigInteger.valueOf(MILLION))
        .add(perByte.multiply(BigInteger.valueOf(bytes)));
  }

  RollupFees withPerByte(BigInteger price) {
    return new RollupFees(price, perTransaction, perMillionGas, chargedAsGas);
  }
}
