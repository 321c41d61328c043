package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Optional;

/**
 * One log of the ledger.
 *
 * @param number its place among all the ledger's logs, from 1
 * @param move what it says of funds, if it moves any
 */
public record LedgerLog(
    long number, long blockNumber, Bytes32 blockHash, Content content, Optional<LedgerMove> move) {
  public LedgerLog(long number, long blockNumber, Bytes32 blockHash, Content content) {
    this(number, blockNumber, blockHash, content, Optional.empty());
  }

  /** What a log says. */
  public sealed interface Content {}

  /** An event that the log gives in full. */
  public record Event(ChainEvent event) implements Content {}

  public record Opened(ChannelParams params) implements Content {}

  public record Revealed(Secret secret) implements Content {}

  /** The half is empty if it has a figure out of the protocol's range, which no node signs. */
  public record HalfHeld(ChannelId channel, Bytes32 hash, Optional<Half> half) implements Content {}

  /** It names the halves by the hashes of their {@link HalfHeld} logs. */
  public record Disputed(ChannelId channel, Instant deadline, Bytes32 aliceHalf, Bytes32 bobHalf)
      implements Content {}

  /** A transfer failed, and the ledger keeps it for its recipient. */
  public record Credited(CreditTable.Transfer transfer) implements Content {}

  /** A credit left the ledger. */
  public record Claimed(Address asset, BigInteger amount) implements Content {}

  /** A log that matters only to the count. */
  public record Other() implements Content {}

  /** The event, if the log gives one in full. */
  public Optional<ChainEvent> event() {
    return as(Event.class).map(Event::event);
  }

  /** Whether it is in this block or its parent, which shows that it is on that block's chain. */
  public boolean isInOrJustBefore(Block block) {
    return (blockNumber == block.number() && blockHash.equals(block.hash()))
        || (blockNumber == block.number() - 1 && blockHash.equals(block.parent()));
  }

  /** The channel that it is about. A revealed secret has none. */
  public Optional<ChannelId> channel() {
    return as(Event.class)
        .map(whole -> whole.event().channel())
        .or(() -> as(Opened.class).map(opened -> opened.params().id()))
        .or(() -> as(HalfHeld.class).map(HalfHeld::channel))
        .or(() -> as(Disputed.class).map(Disputed::channel));
  }

  /** The content, if it is of this kind. */
  public <T extends Content> Optional<T> as(Class<T> kind) {
    return Optional.of(content).filter(kind::isInstance).map(kind::cast);
  }
}
