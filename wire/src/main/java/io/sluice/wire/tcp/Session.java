package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.Frame.Hello;
import io.sluice.wire.codec.Frame.Proof;
import io.sluice.wire.tcp.Handshake.Role;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What is said on one connection: Hello from the dialer, Hello from the listener, the dialer's
 * Proof, the listener's Proof, and from then on envelopes.
 */
final class Session implements Connection.FrameHandler {
  private final Connection connection;
  private final Signer signer;
  private final Hello ownHello;
  private final @Nullable Address dialled;
  private final Links links;
  private final CompletableFuture<Void> authenticated;
  private @Nullable Bytes32 connectionHash;
  private @Nullable Handshake handshake;
  private @Nullable Link link;

  /**
   * @param dialled the node that we mean to reach, or null if we are the listener
   * @param authenticated completed with the outcome of the handshake
   */
  Session(
      Connection connection,
      Signer signer,
      Hello ownHello,
      @Nullable Address dialled,
      Links links,
      CompletableFuture<Void> authenticated) {
    this.connection = connection;
    this.signer = signer;
    this.ownHello = ownHello;
    this.dialled = dialled;
    this.links = links;
    this.authenticated = authenticated;
  }

  @Override
  public void onSecured(Bytes32 hash) {
    connectionHash = hash;
    if (dialled != null) {
      connection.send(ownHello);
    }
  }

  @Override
  public void onFrame(Frame frame, int bytes) {
    if (link != null) {
      onTraffic(link, frame, bytes);
    } else if (handshake != null && frame instanceof Proof proof) {
      onProof(handshake, proof);
    } else if (handshake == null && connectionHash != null && frame instanceof Hello hello) {
      onHello(hello, connectionHash);
    } else {
      throw Reason.UNEXPECTED_MESSAGE.exception(
          "the handshake expects " + (handshake == null ? "Hello" : "Proof") + " next");
    }
  }

  @Override
  public void onEnded(Failure why) {
    if (link != null) {
      links.remove(link, why);
    }
    authenticated.completeExceptionally(new RefusedException(why));
  }

  private void onHello(Hello hello, Bytes32 hash) {
    if (dialled == null) {
      handshake = new Handshake(hello, ownHello, hash);
      connection.send(ownHello);
      return;
    }
    Address answered = hello.key().address();
    if (!answered.equals(dialled)) {
      throw Reason.WRONG_PEER.exception("another key answered: " + answered);
    }
    handshake = new Handshake(ownHello, hello, hash);
    connection.send(handshake.prove(Role.DIALER, signer));
  }

  private void onProof(Handshake agreed, Proof proof) {
    Role peerRole = dialled == null ? Role.DIALER : Role.LISTENER;
    agreed.check(peerRole, proof);
    Hello peer = agreed.helloOf(peerRole);
    Link proven =
        new Link(
            peer.key().address(), peer.instance(), dialled != null, agreed.features(), connection);
    // The listener's proof also tells the dialer that it is let in.
    Optional<Proof> answer =
        dialled == null ? Optional.of(agreed.prove(Role.LISTENER, signer)) : Optional.empty();
    links.admit(proven, () -> answer.ifPresent(connection::send));
    link = proven;
    connection.authenticated();
    authenticated.complete(null);
  }

  private void onTraffic(Link from, Frame frame, int bytes) {
    if (frame instanceof Frame.Delivery delivery) {
      Envelope envelope = delivery.envelope();
      if (!envelope.sender().equals(from.peer())) {
        throw Reason.WRONG_PEER.exception("an envelope's sender is not the authenticated peer");
      }
      if (!envelope.recipient().equals(signer.address())) {
        throw Reason.WRONG_PEER.exception("an envelope's recipient is not this node");
      }
      links.deliver(from, envelope, bytes);
    } else if (frame instanceof Frame.Ping) {
      connection.send(new Frame.Pong());
    } else if (!(frame instanceof Frame.Pong)) {
      throw Reason.UNEXPECTED_MESSAGE.exception("the handshake is over");
    }
  }
}
