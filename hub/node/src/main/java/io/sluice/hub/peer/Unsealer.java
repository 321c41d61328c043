package io.sluice.hub.peer;

import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Reads the relayed messages that are for this node. Two parts may come in either order. */
final class Unsealer {
  /**
   * Parts follow each other at once, and a neighbour can send no more of the largest in a second.
   */
  static final int WAITING_PARTS = 1_000;

  private final SealingKeyPair keys;
  private final Map<Id, Relayed> waiting =
      new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Id, Relayed> eldest) {
          return size() > WAITING_PARTS;
        }
      };

  private record Id(Address origin, Bytes seal) {}

  Unsealer(SealingKeyPair keys) {
    this.keys = keys;
  }

  /** Empty if it does not open, or waits for its other part. */
  Optional<ReceivedMessage> read(Relayed message) {
    return switch (message.type()) {
      case SealedMessage.WHOLE -> SealedMessage.open(message, keys);
      case SealedMessage.FIRST ->
          otherPartOf(message).flatMap(second -> SealedMessage.open(message, second, keys));
      case SealedMessage.SECOND ->
          otherPartOf(message).flatMap(first -> SealedMessage.open(first, message, keys));
      default -> Optional.of(ReceivedMessage.unsealed(message));
    };
  }

  private synchronized Optional<Relayed> otherPartOf(Relayed part) {
    Id id = new Id(part.from().node(), SealedMessage.idOf(part));
    Optional<Relayed> other =
        Optional.ofNullable(waiting.remove(id)).filter(kept -> !kept.type().equals(part.type()));
    if (other.isEmpty()) {
      waiting.put(id, part);
    }
    return other;
  }
}
