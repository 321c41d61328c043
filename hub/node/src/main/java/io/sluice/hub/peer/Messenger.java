package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends messages to nodes behind hubs, takes those for this node, and as a hub passes on the rest.
 */
public final class Messenger {
  /** Types with this prefix are the node's own. All others are an application's. */
  public static final String OWN_PREFIX = "sluice.";

  private final LocalNode local;
  private final ChannelDirectory directory;
  private final Address self;
  private final NextHops nextHops;
  private final RelayedSender outgoing;
  private final SealingKeys keys;
  private final Unsealer unsealer;
  private final SecureRandom random = new SecureRandom();
  private final MessageLimits limits;
  private final Map<String, Consumer<ReceivedMessage>> receivers = new ConcurrentHashMap<>();
  private final ReceivedMessages mailbox;

  public Messenger(LocalNode local, ChannelDirectory directory, Database database, Gossip gossip) {
    this.local = local;
    this.directory = directory;
    this.self = local.address();
    this.limits = new MessageLimits(local.scheduler()::nanoTime);
    this.nextHops = new NextHops(local, directory, gossip);
    this.outgoing = new RelayedSender(local, nextHops);
    this.keys = new SealingKeys(local, database, outgoing);
    this.unsealer = new Unsealer(keys.own());
    this.mailbox = new ReceivedMessages(local.scheduler());
    receive(SealingKeys.REQUEST, keys::onRequest);
    receive(SealingKeys.ANSWER, keys::onAnswer);
  }

  public SealingKeys keys() {
    return keys;
  }

  /** Has the messages of every type with no receiver here. */
  public ReceivedMessages mailbox() {
    return mailbox;
  }

  /** The receiver must not block. */
  public void receive(String type, Consumer<ReceivedMessage> receiver) {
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

  /** Whether a node at any of these hubs answers within a few seconds. */
  public CompletableFuture<Boolean> isOnline(Address node, List<Address> hubs) {
    return nextHops.isNeighbour(node)
        ? CompletableFuture.completedFuture(true)
        : keys.answers(
            node,
            (hubs.isEmpty() ? List.of(node) : hubs)
                .stream().distinct().map(hub -> new Contact(node, hub)).toList());
  }

  /** Seals it, and completes once it is on its way, which does not mean that it will arrive. */
  public CompletableFuture<Void> send(Contact to, String type, Bytes payload) {
    return keys.find(to).thenCompose(key -> send(to, key, type, payload));
  }

  /** The same with a known key. Null is only for an answer to a node that has itself not sealed. */
  public CompletableFuture<Void> send(
      Contact to, @Nullable SealingKey key, String type, Bytes payload) {
    SealedMessage.Part content = new SealedMessage.Part(type, payload);
    return outgoing.send(
        to,
        key == null
            ? List.of(content)
            : SealedMessage.seal(self, keys.own().key(), content, key, random));
  }

  void onMessage(Address sender, Relayed message) {
    List<ChannelDirectory.Entry> shared = directory.with(sender);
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
    } else if (local.hub() && message.hopsLeft() > 0) {
      local
          .background()
          .watch(
              "passing on a message",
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
    keys.forget(peer);
  }

  private void take(Relayed message) {
    if (message.isGenuine(local.now())) {
      // Whatever it throws must not end the connection to the hub, which only brought the message.
      local
          .background()
          .watch(
              "taking a message",
              CompletableFuture.completedFuture(message)
                  .thenAccept(genuine -> unsealer.read(genuine).ifPresent(this::deliver)));
    }
  }

  private void deliver(ReceivedMessage message) {
    if (message.senderKey() != null) {
      keys.learn(message.from().node(), message.senderKey());
    }
    receivers
        .getOrDefault(
            message.type(),
            message.type().startsWith(OWN_PREFIX) ? ofALaterRelease -> {} : mailbox::add)
        .accept(message);
  }

  private void publish(Address next, Relayed message) {
    local.send(next, message);
  }
}
