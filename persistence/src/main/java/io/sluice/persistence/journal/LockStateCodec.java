package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.NOTHING;
import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.secret;
import static io.sluice.persistence.journal.Fields.unknown;

import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Forwards;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;

/** The origins, endings and handlings of locks, which both events and snapshots hold. */
public final class LockStateCodec {
  private LockStateCodec() {}

  public static Stored.Origin write(Origin origin) {
    Stored.Origin.Builder stored = Stored.Origin.newBuilder();
    if (origin instanceof Origin.Forwarded from) {
      stored.setForwarded(
          Stored.Origin.Forwarded.newBuilder()
              .setId(write(from.id()))
              .setIncomingExpiry(from.incomingExpiry().getEpochSecond())
              .setProven(from.proven()));
    } else if (origin instanceof Origin.Local local) {
      stored.setLocal(local.payment().value());
    } else if (origin instanceof Origin.Withdrawing withdrawing) {
      stored
          .getWithdrawingBuilder()
          .setPayment(withdrawing.payment().value())
          .setRecipient(bytes(withdrawing.recipient()));
    } else if (origin instanceof Origin.Refund) {
      stored.setRefund(NOTHING);
    } else if (origin instanceof Origin.Lost) {
      stored.setLost(NOTHING);
    } else {
      throw MissingCase.of(Origin.class, origin);
    }
    return stored.build();
  }

  public static Stored.Ending write(Ending ending) {
    Stored.Ending.Builder stored = Stored.Ending.newBuilder();
    if (ending instanceof Ending.Refused refused) {
      return stored.setRefused(Fields.write(refused.failure())).build();
    }
    if (ending instanceof Ending.Settle) {
      return stored.setSettle(NOTHING).build();
    }
    if (ending instanceof Ending.Dead) {
      return stored.setDead(NOTHING).build();
    }
    if (ending instanceof Ending.Open) {
      return stored.setOpen(NOTHING).build();
    }
    throw MissingCase.of(Ending.class, ending);
  }

  public static Stored.Handling write(Handling handling) {
    Stored.Handling.Builder stored = Stored.Handling.newBuilder();
    if (handling instanceof Handling.Forwarding forwarding) {
      return stored.setForwarding(bytes(forwarding.outgoing())).build();
    }
    if (handling instanceof Handling.Asked asked) {
      return stored.setAsked(bytes(asked.secret())).build();
    }
    if (handling instanceof Handling.Claimed claimed) {
      return (claimed.onChain()
              ? stored.setClaimedOnChain(bytes(claimed.secret()))
              : stored.setClaimed(bytes(claimed.secret())))
          .build();
    }
    if (handling instanceof Handling.Failed failed) {
      return stored
          .setFailed(Fields.write(failed.failure()))
          .setSecretOfFailed(bytes(failed.secret()))
          .build();
    }
    if (handling instanceof Handling.Unknown) {
      return stored.setUnknown(NOTHING).build();
    }
    if (handling instanceof Handling.Waiting) {
      return stored.setWaiting(NOTHING).build();
    }
    throw MissingCase.of(Handling.class, handling);
  }

  public static Stored.Reject write(Reject reject) {
    return Stored.Reject.newBuilder()
        .setChannel(bytes(reject.channel()))
        .setVersion(reject.version())
        .setOperation(reject.operation())
        .setFailure(Fields.write(reject.failure()))
        .setRetryable(reject.retryable())
        .build();
  }

  public static Stored.ForwardId write(ForwardId id) {
    return Stored.ForwardId.newBuilder()
        .setIncoming(bytes(id.incoming()))
        .setLockId(id.lockId())
        .build();
  }

  public static Stored.Mark write(ChannelId incoming, Forwards.Mark mark) {
    return Stored.Mark.newBuilder()
        .setIncoming(bytes(incoming))
        .setLockId(mark.lockId())
        .setUntil(mark.until().getEpochSecond())
        .build();
  }

  public static Origin read(Stored.Origin stored) {
    return switch (stored.getKindCase()) {
      case LOCAL -> new Origin.Local(new PaymentId(stored.getLocal()));
      case WITHDRAWING ->
          new Origin.Withdrawing(
              new PaymentId(stored.getWithdrawing().getPayment()),
              address(stored.getWithdrawing().getRecipient()));
      case FORWARDED ->
          new Origin.Forwarded(
              read(stored.getForwarded().getId()),
              Instant.ofEpochSecond(stored.getForwarded().getIncomingExpiry()),
              stored.getForwarded().getProven());
      case REFUND -> new Origin.Refund();
      case LOST -> new Origin.Lost();
      case KIND_NOT_SET -> throw unknown("origin");
    };
  }

  public static Ending read(Stored.Ending stored) {
    return switch (stored.getKindCase()) {
      case OPEN -> Ending.OPEN;
      case SETTLE -> Ending.SETTLE;
      case REFUSED -> new Ending.Refused(Fields.read(stored.getRefused()));
      case DEAD -> Ending.DEAD;
      case KIND_NOT_SET -> throw unknown("ending");
    };
  }

  public static Handling read(Stored.Handling stored) {
    return switch (stored.getKindCase()) {
      case WAITING -> Handling.WAITING;
      case FORWARDING -> new Handling.Forwarding(channelId(stored.getForwarding()));
      case UNKNOWN -> Handling.UNKNOWN;
      case CLAIMED -> new Handling.Claimed(secret(stored.getClaimed()), false);
      case CLAIMED_ON_CHAIN -> new Handling.Claimed(secret(stored.getClaimedOnChain()), true);
      case ASKED -> new Handling.Asked(secret(stored.getAsked()));
      case FAILED ->
          new Handling.Failed(
              Fields.read(stored.getFailed()),
              Fields.optional(stored.getSecretOfFailed(), Fields::secret));
      case KIND_NOT_SET -> throw unknown("handling");
    };
  }

  public static Reject read(Stored.Reject stored) {
    return new Reject(
        channelId(stored.getChannel()),
        stored.getVersion(),
        stored.getOperation(),
        Fields.read(stored.getFailure()),
        stored.getRetryable());
  }

  public static ForwardId read(Stored.ForwardId stored) {
    return new ForwardId(channelId(stored.getIncoming()), stored.getLockId());
  }

  public static Forwards.Mark read(Stored.Mark stored) {
    return new Forwards.Mark(stored.getLockId(), Instant.ofEpochSecond(stored.getUntil()));
  }
}
