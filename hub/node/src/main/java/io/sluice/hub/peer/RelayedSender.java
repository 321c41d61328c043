package io.sluice.hub.peer;

import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage.Part;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Signs the node's own relayed messages as they are, and hands them to a neighbour. */
record RelayedSender(LocalNode local, NextHops nextHops) {
  /** Completes once they are on their way, which does not mean that they will arrive. */
  CompletableFuture<Void> send(Contact to, List<Part> parts) {
    return nextHops
        .toward(to)
        .thenAccept(
            found -> {
              Address next =
                  found
                      .or(nextHops::anyHub)
                      .orElseThrow(
                          () ->
                              Reason.NO_ROUTE.exception(
                                  "this node is connected to no hub that leads to " + to));
              parts.forEach(part -> sendThrough(next, to, part));
            });
  }

  void sendThrough(Address next, Contact to, Part part) {
    Address self = local.address();
    Relayed message =
        Relayed.sign(
            local.signer(),
            local.hub() ? self : next,
            to,
            local.now(),
            part.type(),
            part.payload());
    local.send(next, message);
  }
}
