package io.sluice.hub.gasless;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.persistence.database.Database;

/** A node's ways to have its hub send its transactions. */
public record Gasless(
    HubFees fees, AuthorizedDeposits deposits, DepositAddresses addresses, ClosingFees closing)
    implements AutoCloseable {

  /** It blocks, and resumes the deposits that are under way. */
  public static Gasless start(
      LocalNode local,
      Chains chains,
      Channels channels,
      Database database,
      GaslessQuestions questions,
      Planner planner,
      Payments payments) {
    HubFees fees = new HubFees(local.scheduler(), chains, questions);
    return new Gasless(
        fees,
        new AuthorizedDeposits(local, chains, channels, database, questions, fees),
        new DepositAddresses(local, chains, channels, database, questions, fees),
        new ClosingFees(chains, channels, fees, planner, payments));
  }

  @Override
  public void close() {
    deposits.close();
  }
}
