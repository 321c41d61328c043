package io.sluice.protocol.message;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message about one open channel. Any of them may be lost or repeated. */
public sealed interface ChannelMessage extends PeerMessage {
  ChannelId channel();

  /** The payer's batch, with its signature on the half that the batch makes of the base. */
  record Update(
      ChannelId channel,
      long baseVersion,
      long version,
      List<Operation> operations,
      Signature signature)
      implements ChannelMessage {
    public static final int MAX_OPERATIONS = 1024;

    public Update {
      operations = List.copyOf(operations);
      if (operations.size() > MAX_OPERATIONS) {
        throw new IllegalArgumentException(
            "an update has at most " + MAX_OPERATIONS + " operations");
      }
    }
  }

  /** The payee's signature on the same half. */
  record Accept(ChannelId channel, long version, Signature signature) implements ChannelMessage {}

  /**
   * The payee's refusal of an update. It revokes nothing: the payee still has the signature.
   *
   * @param operation the index of the operation at fault, or {@link #WHOLE_UPDATE}
   * @param retryable whether the same operation may pass later, as when the payee is a block behind
   */
  record Reject(ChannelId channel, long version, int operation, Failure failure, boolean retryable)
      implements ChannelMessage {
    public static final int WHOLE_UPDATE = -1;
  }

  /** The payee asks the payer to end these locks. */
  record Resolve(ChannelId channel, List<Resolution> resolutions) implements ChannelMessage {
    public Resolve {
      resolutions = List.copyOf(resolutions);
      if (resolutions.size() > Half.MAX_LOCKS) {
        throw new IllegalArgumentException("a resolve names at most " + Half.MAX_LOCKS + " locks");
      }
    }
  }

  /** How one lock is to end. */
  record Resolution(long lockId, Outcome outcome) {}

  /** The newest co-signed halves that the sender holds. One that is not a reply asks for one. */
  record Sync(ChannelId channel, SignedHalf senderHalf, SignedHalf recipientHalf, boolean reply)
      implements ChannelMessage {}

  /** Asks the other party to submit a withdrawal, for the fee in it. */
  record SubmitWithdrawal(ChannelId channel, Withdrawal withdrawal, Signature signature)
      implements ChannelMessage {}

  /**
   * Says that the sender's half has no locks and will stay at this version.
   *
   * @param signature on the Close of both final halves, once the sender knows the other's
   * @param feePaid whether the sender has paid the recipient to submit it, and will not itself
   */
  record Close(ChannelId channel, long finalVersion, @Nullable Signature signature, boolean feePaid)
      implements ChannelMessage {
    public Close(ChannelId channel, long finalVersion, @Nullable Signature signature) {
      this(channel, finalVersion, signature, false);
    }
  }
}
