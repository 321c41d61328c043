package io.sluice.wire.bus;

import io.sluice.protocol.value.Address;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The receiving end of a bus. It holds what arrives before the subscriber, and keeps a subscriber's
 * bug from ending a connection. The bus must not overlap its calls about one peer.
 */
public final class Inbox {
  private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

  private final Address node;
  private final int maxHeldBytes;
  private final Set<Address> connected = new LinkedHashSet<>();
  private final List<Envelope> held = new ArrayList<>();
  private long arrivedBytes;
  private boolean subscribed;

  /** Set only once it has caught up, so that nothing overtakes what was held. */
  private volatile @Nullable Subscriber subscriber;

  public Inbox(Address node, int maxHeldBytes) {
    this.node = node;
    this.maxHeldBytes = maxHeldBytes;
  }

  /** Guards a bus against being used in another node's name. */
  public void requireOwn(Address address) {
    if (!address.equals(node)) {
      throw new IllegalArgumentException("this bus belongs to " + node + ", not to " + address);
    }
  }

  public synchronized void subscribe(Address address, Subscriber joining) {
    requireOwn(address);
    if (subscribed) {
      throw new IllegalStateException(node + " has a subscriber already");
    }
    subscribed = true;
    Set<Address> gone = new LinkedHashSet<>();
    held.forEach(envelope -> gone.add(envelope.sender()));
    gone.removeAll(connected);
    connected.forEach(peer -> call(joining, to -> to.onConnected(peer)));
    gone.forEach(peer -> call(joining, to -> to.onConnected(peer)));
    held.forEach(envelope -> call(joining, to -> to.onEnvelope(envelope)));
    gone.forEach(peer -> call(joining, to -> to.onDisconnected(peer)));
    connected.clear();
    held.clear();
    subscriber = joining;
  }

  public void connected(Address peer) {
    dispatch(to -> to.onConnected(peer), () -> connected.add(peer));
  }

  public void deliver(Envelope envelope, int encodedBytes) {
    dispatch(to -> to.onEnvelope(envelope), () -> hold(envelope, encodedBytes));
  }

  public void disconnected(Address peer) {
    dispatch(to -> to.onDisconnected(peer), () -> connected.remove(peer));
  }

  private void dispatch(Consumer<Subscriber> event, Runnable remember) {
    Subscriber target = subscriber;
    if (target == null) {
      synchronized (this) {
        target = subscriber;
        if (target == null) {
          remember.run();
          return;
        }
      }
    }
    call(target, event);
  }

  private void hold(Envelope envelope, int encodedBytes) {
    boolean hadRoom = arrivedBytes <= maxHeldBytes;
    arrivedBytes += encodedBytes;
    if (arrivedBytes <= maxHeldBytes) {
      held.add(envelope);
    } else if (hadRoom) {
      LOG.warn("No subscriber yet: dropping envelopes past the limit of {} bytes", maxHeldBytes);
    }
  }

  private static void call(Subscriber target, Consumer<Subscriber> event) {
    try {
      event.accept(target);
    } catch (RuntimeException e) {
      LOG.error("The bus's subscriber failed", e);
    }
  }
}
