package io.sluice.protocol.failure;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where funds are lacking. Its failure carries what is needed and what there is. */
public enum Shortfall {
  CHANNEL(
      Reason.INSUFFICIENT_FUNDS,
      "the channel balance is too small",
      "Deposit it, or choose a smaller amount"),
  WALLET(
      Reason.INSUFFICIENT_FUNDS,
      "the wallet holds too little",
      "Send it to that wallet, or choose a smaller amount"),
  GAS(Reason.NO_GAS, "the wallet has too little for gas", "Send it to that wallet"),
  BUDGET(
      Reason.BUDGET_EXCEEDED,
      "the token's budget falls short",
      "Ask the node's operator for a token with a larger budget");

  private final Reason reason;
  private final String problem;
  private final String step;

  Shortfall(Reason reason, String problem, String step) {
    this.reason = reason;
    this.problem = problem;
    this.step = step;
  }

  /** Both are of one asset. */
  public Failure of(Quantity needed, Quantity held) {
    return reason.because(problem + ": " + needed + " needed, " + held + " available");
  }

  /** The same, with words that say whose funds they are. */
  public Failure of(Quantity needed, Quantity held, String whose) {
    return reason.because(of(needed, held).detail() + " " + whose);
  }

  /** What is missing and what to do about it, if the failure is a shortfall. */
  static Optional<String> stepAfter(Failure failure) {
    List<Quantity> figures = Quantity.in(failure.detail());
    return Stream.of(values())
        .filter(kind -> figures.size() >= 2 && failure.detail().startsWith(kind.problem))
        .findFirst()
        .map(
            kind -> {
              Quantity needed = figures.get(0);
              BigInteger missing = needed.units().subtract(figures.get(1).units());
              return "You need %s more. %s"
                  .formatted(new Quantity(needed.chainId(), needed.token(), missing), kind.step);
            });
  }
}
