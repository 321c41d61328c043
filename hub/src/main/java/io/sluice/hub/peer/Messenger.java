package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Faults;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.wire.bus.Envelope;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Sends messages to nodes behind hubs, takes those for this node, and as a hub passes on the rest.
 */
public final class Messenger {
  /** Types with this prefix are the node's own. All others are an application's. */
  public static final String OWN_PREFIX = "sluice.";

  private final ChannelServices services;
  private final Address self;
  private final NextHops nextHops;
  private final MessageLimits limits = new MessageLimits(System::nanoTime);
  private final Map<String, Consumer<Relayed>> receivers = new ConcurrentHashMap<>();
  private final Mailbox mailbox;

  public Messenger(ChannelServices services, Gossip gossip) {
    this.services = services;
    this.self = services.signer().address();
    this.nextHops = new NextHops(services, gossip);
    this.mailbox = new Mailbox(services.clock().instant());
  }

  /** Has the messages of every type with no receiver here. */
  public Mailbox mailbox() {
    return mailbox;
  }

  /** The receiver must not block. */
  public void receive(String type, Consumer<Relayed> receiver) {
    receivers.put(type, receiver);
  }

  /**
   * The way to a node that is at any of these hubs. One that we are connected to is the shortest.
   */
  public Contact contactFor(Address node, List<Address> hubs) {
    return new Contact(
        node,
        hubs.stream()
            .filter(nextHops::isNeighbour)
            .findFirst()
            .orElse(hubs.isEmpty() ? node : hubs.get(0)));
  }

  /** Completes once the message is on its way, which is no word that it will arrive. */
  public CompletableFuture<Void> send(Contact to, String type, Bytes payload) {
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
              publish(
                  next,
                  Relayed.sign(
                      services.signer(),
                      services.hub() ? self : next,
                      to,
                      services.clock().instant(),
                      type,
                      payload));
            });
  }

  void onMessage(Address sender, Relayed message) {
    List<ChannelDirectory.Entry> shared = services.directory().with(sender);
    boolean forUs = message.to().node().equals(self);
    if (shared.isEmpty()
        || !limits.admit(
            sender,
            shared.stream().anyMatch(entry -> entry.row().funded() && !entry.row().closed()),
            forUs,
            message)) {
      return;
    }
    if (forUs) {
      take(message);
    } else if (services.hub() && message.hopsLeft() > 0) {
      Faults.log(
          nextHops
              .toward(message.to())
              .thenAccept(
                  found ->
                      found
                          .filter(next -> !next.equals(sender) && limits.pass(next, message))
                          .ifPresent(next -> publish(next, message.passedOn()))));
    }
  }

  void forget(Address peer) {
    limits.forget(peer);
  }

  private void take(Relayed message) {
    Consumer<Relayed> receiver =
        receivers.getOrDefault(
            message.type(),
            message.type().startsWith(OWN_PREFIX) ? ofALaterRelease -> {} : mailbox::add);
    if (message.isGenuine(services.clock().instant())) {
      // Whatever it throws must not end the connection to the hub, which only brought the message.
      Faults.log(CompletableFuture.completedFuture(message).thenAccept(receiver));
    }
  }

  private void publish(Address next, Relayed message) {
    services.bus().publish(new Envelope(self, next, message));
  }
}
