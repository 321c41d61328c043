package io.sluice.protocol.stream;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import org.jspecify.annotations.Nullable;

/** Between a stream's two sides. Each holds totals, so a lost or repeated one does no harm. */
public sealed interface StreamMessage {
  /** The type of the relayed messages that carry these. */
  String TYPE = "sluice.stream";

  /** The consumer takes an offer. */
  record Open(Bytes32 nonce, String offer, Amount ceiling, long leewayBytes)
      implements StreamMessage {}

  /** The provider will not open it. */
  record Refusal(StreamId stream, Failure failure) implements StreamMessage {}

  /** The provider's totals. The first statement accepts the stream. */
  record Statement(StreamId stream, Bill bill, @Nullable CloseReason closed)
      implements StreamMessage {
    public static Statement of(StreamState state) {
      return new Statement(state.id(), state.bill(), state.closeReason());
    }
  }

  /**
   * How it stands with the consumer.
   *
   * @param lastCount whether its user has closed the stream, and so reads no more
   * @param done whether it will pay no more
   */
  record Notice(
      StreamId stream,
      Usage counted,
      Amount paid,
      Amount ceiling,
      @Nullable CloseReason closed,
      boolean lastCount,
      boolean done)
      implements StreamMessage {
    public static Notice of(StreamState state) {
      return of(state, state.closeReason() == CloseReason.CONSUMER);
    }

    public static Notice of(StreamState state, boolean lastCount) {
      return new Notice(
          state.id(),
          state.counted(),
          state.paid(),
          ConsumerRules.ceiling(state),
          state.closeReason(),
          lastCount,
          state.isSettled());
    }
  }
}
