package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelServices;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage.Part;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Signs the node's own relayed messages as they are, and hands them to a neighbour. */
record RelayedSender(ChannelServices services, NextHops nextHops) {
  /** Completes once they are on their way, which is no word that they will arrive. */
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
    Address self = services.signer().address();
    Relayed message =
        Relayed.sign(
            services.signer(),
            services.hub() ? self : next,
            to,
            services.clock().instant(),
            part.type(),
            part.payload());
    services.bus().publish(new Envelope(self, next, message));
  }
}
