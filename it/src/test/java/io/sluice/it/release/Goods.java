package io.sluice.it.release;

/** The kinds of payment that a hub on default settings may treat differently. */
enum Goods {
  /** Below the price of a reveal at 1 gwei. */
  COIN_DUST(20_000_000_000_000L),
  COIN_WORTH_REVEALING(1_000_000_000_000_000L),
  /** By default a token has no {@code reveal-cost}. */
  TOKEN(1_000);

  final long amount;

  Goods(long amount) {
    this.amount = amount;
  }

  String asset(ProcessNetwork network) {
    return this == TOKEN ? network.token : LocalChain.COIN;
  }

  /** The default, which is a thousandth. */
  long fee() {
    return amount / 1_000;
  }
}
