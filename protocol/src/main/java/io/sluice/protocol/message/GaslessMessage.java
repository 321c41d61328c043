package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/** Between a peer and the hub that sends its transactions. Any of them may be repeated. */
public sealed interface GaslessMessage extends PeerMessage {
  /** What a hub submits for a fee. */
  enum Service {
    DEPOSIT,
    WITHDRAWAL,
    CLOSE
  }

  /** A peer's question, which is also the subject of its answer. */
  sealed interface Question extends GaslessMessage {
    ChannelId channel();

    Address asset();
  }

  /** Asks what the hub takes today. */
  record FeeRequest(ChannelId channel, Address asset, Service service) implements Question {}

  /**
   * Asks the hub to submit an authorisation for the sender's deposit address on these terms. With
   * none, it asks the hub to submit whatever arrives there from now on.
   */
  record DepositRequest(
      ChannelId channel, Address asset, Amount fee, @Nullable Authorization authorization)
      implements Question {}

  /** With no failure, the hub has taken the request, or names its fee. */
  record GaslessAnswer(Question question, Amount fee, @Nullable Failure failure)
      implements GaslessMessage {}
}
