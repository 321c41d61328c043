package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Address;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What each node has signed. Signing is deterministic, so two signatures mean two halves. */
final class Signatures {
  private final Map<Slot, Signature> signed = new HashMap<>();
  private final Set<Side> closed = new HashSet<>();

  private record Slot(Side side, String purpose, long version) {}

  /** What is wrong with a node's sending this message. */
  Optional<String> faultOf(Address node, ChannelMessage message) {
    Side side = new Side(message.channel(), node);
    if (message instanceof ChannelMessage.Update update) {
      return faultOf(new Slot(side, "its own half", update.version()), update.signature());
    }
    if (message instanceof ChannelMessage.Accept accept) {
      return faultOf(new Slot(side, "the other half", accept.version()), accept.signature());
    }
    // A node that died before its Accept left gives that signature in Sync, and may repeat it
    // later.
    if (message instanceof ChannelMessage.Sync sync
        && sync.recipientHalf().version() > 0
        && !closed.contains(side)) {
      return faultOf(
          new Slot(side, "the other half", sync.recipientHalf().version()),
          sync.recipientHalf().payeeSignature());
    }
    if (message instanceof ChannelMessage.Close close && close.signature() != null) {
      Optional<String> fault = faultOf(new Slot(side, "a Close", 0), close.signature());
      closed.add(side);
      return fault;
    }
    return Optional.empty();
  }

  /** No rule can make a node remember a Close that its backup does not hold. */
  void forgetCloses(Address node) {
    closed.removeIf(side -> side.party().equals(node));
    signed.keySet().removeIf(slot -> slot.side().party().equals(node) && slot.version() == 0);
  }

  private Optional<String> faultOf(Slot slot, Signature signature) {
    Signature earlier = signed.putIfAbsent(slot, signature);
    if (earlier == null) {
      return closed.contains(slot.side())
          ? Optional.of("signed " + slot.purpose() + " after a Close")
          : Optional.empty();
    }
    return earlier.equals(signature)
        ? Optional.empty()
        : Optional.of("signed " + slot.purpose() + " twice at version " + slot.version());
  }
}
