package io.sluice.hub.peer;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.channel.LocalNode;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.SealingKeyTable;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.SealedMessage.Part;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Learns other nodes' sealing keys, and gives this one's. A hub also keeps those of its peers, so
 * that one who is offline can be paid. Each is signed by its node: a hub can only withhold it.
 */
public final class SealingKeys {
  static final String REQUEST = "sluice.key.request";
  static final String ANSWER = "sluice.key";

  private static final int REMEMBERED = 10_000;
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(1);

  private final LocalNode local;
  private final Database database;
  private final RelayedSender sender;
  private final SealingKeyPair own;
  private final SignedSealingKey signed;
  private final Map<Address, SignedSealingKey> ofPeers = new ConcurrentHashMap<>();
  private final LRUMap<Address, SealingKey> learnt = new LRUMap<>(0, REMEMBERED);
  private final Map<Address, CompletableFuture<SealingKey>> asked = new ConcurrentHashMap<>();
  private final PresenceProbes probes;

  /** The peers whose key was stored on their current connection. Each can cause only one write. */
  private final Set<Address> stored = ConcurrentHashMap.newKeySet();

  /** Reads the stored ones. It blocks. */
  SealingKeys(LocalNode local, Database database, RelayedSender sender) {
    this.local = local;
    this.database = database;
    this.sender = sender;
    this.probes =
        new PresenceProbes(
            local.scheduler(),
            way ->
                local
                    .background()
                    .watch(
                        "asking whether a node is online",
                        sender.send(way, List.of(requestFor(way.node()))),
                        Reason.NO_ROUTE));
    this.own = new SealingKeyPair(local.signer());
    this.signed = SignedSealingKey.sign(own.key(), local.signer());
    database.read(SealingKeyTable::all).join().forEach(key -> ofPeers.put(key.node(), key));
  }

  public SealingKeyPair own() {
    return own;
  }

  /** Fails if no key comes. Silence is never a reason to send something unsealed. */
  public CompletableFuture<SealingKey> find(Contact of) {
    Optional<SealingKey> known =
        signedBy(of.node())
            .map(SignedSealingKey::key)
            .or(() -> Optional.ofNullable(learnt.get(of.node())));
    if (known.isPresent()) {
      return CompletableFuture.completedFuture(known.get());
    }
    // Each caller sends its own request, since another caller's may name the wrong hub.
    CompletableFuture<SealingKey> answer =
        asked.computeIfAbsent(of.node(), first -> new CompletableFuture<>());
    CompletableFuture<SealingKey> found = answer.copy();
    Instant deadline = local.now().plus(PATIENCE);
    ask(found, of, deadline);
    local.scheduler().repeatUntil(found, REPEAT_AFTER, () -> ask(found, of, deadline));
    return found.whenComplete((key, error) -> asked.remove(of.node(), answer));
  }

  /**
   * Whether a node answers a request for its key by any of these ways. Its hub's answer won't do.
   */
  CompletableFuture<Boolean> answers(Address node, List<Contact> ways) {
    return probes.answers(node, ways);
  }

  /** On a new channel a peer sends its key, and a hub asks for the other party's. */
  public void onChannelOpened(Address counterparty) {
    Part part = local.hub() ? requestFor(counterparty) : new Part(ANSWER, signed.toBytes());
    Contact to = new Contact(counterparty, counterparty);
    // A wallet that fails to sign this must not fail the opening or the connection.
    local
        .background()
        .watch(
            "exchanging sealing keys",
            CompletableFuture.completedFuture(part)
                .thenAccept(it -> sender.sendThrough(counterparty, to, it)));
  }

  /** Sends the key again, since the hub may have been upgraded or restored meanwhile. */
  void onConnected(Address peer) {
    if (!local.hub() && sender.nextHops().isNeighbour(peer)) {
      onChannelOpened(peer);
    }
  }

  void onRequest(ReceivedMessage request) {
    if (request.payload().length() == Address.LENGTH) {
      signedBy(Address.of(request.payload().toBytes()))
          .map(key -> new Part(ANSWER, key.toBytes()))
          .ifPresent(
              answer ->
                  local
                      .background()
                      .watch(
                          "giving out a sealing key",
                          sender.send(request.from(), List.of(answer)),
                          Reason.NO_ROUTE));
    }
  }

  void onAnswer(ReceivedMessage answer) {
    SignedSealingKey.parse(answer.payload()).ifPresent(this::take);
    probes.onAnswer(answer.from().node());
  }

  /** For a key that its node has signed, by itself or inside a message. */
  void learn(Address node, SealingKey key) {
    learnt.put(node, key);
    CompletableFuture<SealingKey> waiting = asked.remove(node);
    if (waiting != null) {
      waiting.complete(key);
    }
  }

  void forget(Address peer) {
    stored.remove(peer);
  }

  private void take(SignedSealingKey key) {
    learn(key.node(), key.key());
    if (local.hub()
        && !key.equals(ofPeers.get(key.node()))
        && sender.nextHops().isNeighbour(key.node())
        && stored.add(key.node())) {
      local
          .background()
          .watch(
              "storing a sealing key",
              database
                  .write(handle -> SealingKeyTable.save(handle, key))
                  .thenAccept(saved -> ofPeers.put(saved.node(), saved)));
    }
  }

  private Optional<SignedSealingKey> signedBy(Address node) {
    return Optional.ofNullable(node.equals(signed.node()) ? signed : ofPeers.get(node));
  }

  private void ask(CompletableFuture<SealingKey> found, Contact of, Instant deadline) {
    Optional.ofNullable(learnt.get(of.node())).ifPresent(found::complete);
    if (local.now().isAfter(deadline)) {
      found.completeExceptionally(
          Reason.PEER_UNREACHABLE.exception(
              "nothing was sent, as no key to seal it to came from %s: that node is offline, behind another hub, or older than release 0.2.0"
                  .formatted(of)));
    }
    if (found.isDone()) {
      return;
    }
    List<Part> request = List.of(requestFor(of.node()));
    sender
        .send(of, request)
        .exceptionally(
            error -> {
              found.completeExceptionally(error);
              return null;
            });
    if (!of.hub().equals(of.node()) && !of.hub().equals(signed.node())) {
      local
          .background()
          .watch(
              "asking for a sealing key",
              sender.send(new Contact(of.hub(), of.hub()), request),
              Reason.NO_ROUTE);
    }
  }

  private static Part requestFor(Address node) {
    return new Part(REQUEST, Bytes.of(node.toBytes()));
  }
}
