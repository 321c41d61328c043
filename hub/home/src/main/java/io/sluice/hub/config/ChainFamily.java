package io.sluice.hub.config;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Denomination;
import java.math.BigDecimal;
import java.time.Duration;

/**
 * What the presets of chains that work alike have in common.
 *
 * @param coinPrice in USDC. It errs on the high side, where a hub charges too much for gas and
 *     fronts too little, but loses nothing.
 * @param outages what a stop of the chain itself does, as lines of a comment
 */
record ChainFamily(
    Denomination coin, BigDecimal coinPrice, Duration blockTime, ChainTimes times, String outages) {
  private static final Denomination ETHER = new Denomination("ETH", 18);
  private static final BigDecimal ETHER_PRICE = new BigDecimal("5000");

  /** A block is finalized after two to three epochs of 6.4 minutes. */
  static final ChainFamily ETHEREUM =
      new ChainFamily(
          ETHER,
          ETHER_PRICE,
          Duration.ofSeconds(12),
          times(
              Finality.Tag.FINALIZED,
              /* margin= */ Duration.ofMinutes(60),
              /* confirmation= */ Duration.ofMinutes(20),
              /* inclusion= */ Duration.ofMinutes(15),
              /* lockTime= */ Duration.ofHours(8)),
          """
          Blocks go on when finality stalls. Deposits then wait, and a dispute is still answered.
          """);

  /** A block is safe once its batch is on Ethereum, which takes from 2 to about 10 minutes. */
  static final ChainFamily OP_STACK =
      new ChainFamily(
          ETHER,
          ETHER_PRICE,
          Duration.ofSeconds(2),
          fastChain(Finality.Tag.SAFE, Duration.ofMinutes(15)),
          """
          A stop of the sequencer counts as an outage. Forcing a transaction in from Ethereum takes
          up to 12h, and the node does not do it: that is in time for a dispute, not for a lock.
          """);

  /** A block is safe once its batch is in a safe block of Ethereum, within two epochs. */
  static final ChainFamily ARBITRUM =
      new ChainFamily(
          ETHER,
          ETHER_PRICE,
          Duration.ofMillis(250),
          fastChain(Finality.Tag.SAFE, Duration.ofMinutes(18)),
          """
          A stop of the sequencer counts as an outage. Forcing a transaction in from Ethereum takes
          up to 24h, and the node does not do it: that is in time for a dispute, not for a lock.
          """);

  /** A milestone finalizes a block within seconds. */
  static final ChainFamily POLYGON =
      new ChainFamily(
          new Denomination("POL", 18),
          BigDecimal.ONE,
          Duration.ofSeconds(2),
          fastChain(Finality.Tag.FINALIZED, Duration.ofMinutes(3)),
          """
          A halt of the chain counts as an outage, and no transaction can be forced in.
          """);

  /**
   * For a chain that one block producer can stop. The margin is about the longest with which a lock
   * of the general four hours, from a node that has no preset, still crosses a hub.
   */
  private static ChainTimes fastChain(Finality finality, Duration confirmation) {
    return times(
        finality,
        /* margin= */ Duration.ofMinutes(110),
        confirmation,
        /* inclusion= */ Duration.ofMinutes(8),
        /* lockTime= */ Duration.ofHours(12));
  }

  /** The dispute timeout is the general one, since a node refuses any shorter than its own. */
  private static ChainTimes times(
      Finality finality,
      Duration margin,
      Duration confirmation,
      Duration inclusion,
      Duration lockTime) {
    ChainTimes general = ChainTimes.GENERAL;
    return new ChainTimes(
        finality,
        new Timing(margin, confirmation, general.timing().staleness(), inclusion),
        general.disputeTimeout(),
        lockTime);
  }
}
