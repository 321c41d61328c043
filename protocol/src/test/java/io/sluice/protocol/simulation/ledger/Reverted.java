package io.sluice.protocol.simulation.ledger;

/** A call that the contract refused, by the name of its error. It changed nothing. */
final class Reverted extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private Reverted(String error) {
    super(error, null, false, false);
  }

  static void require(boolean condition, String error) {
    if (!condition) {
      throw new Reverted(error);
    }
  }
}
