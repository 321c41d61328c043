package io.sluice.hub.node;

import io.sluice.protocol.message.PeerMessage;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Transport;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Lets a test hold back what a node on the in-process bus sends, while it stays connected. */
final class SentMessages {
  private final List<Envelope> held = new ArrayList<>();
  private Predicate<PeerMessage> toHold = message -> false;
  private Transport bus;

  /** Gives the transport for the node to use in its place. */
  synchronized Transport through(Transport real) {
    bus = real;
    return (Transport)
        Proxy.newProxyInstance(
            Transport.class.getClassLoader(),
            new Class<?>[] {Transport.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("publish") && holds((Envelope) arguments[0])) {
                return null;
              }
              try {
                return method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  synchronized void hold(Class<? extends PeerMessage> kind) {
    toHold = kind::isInstance;
  }

  void awaitHeld(Class<? extends PeerMessage> kind) {
    Network.eventually().until(() -> isHeld(kind));
  }

  /** Sends what was held, and holds no more. */
  synchronized void release() {
    toHold = message -> false;
    held.forEach(bus::publish);
    held.clear();
  }

  private synchronized boolean isHeld(Class<? extends PeerMessage> kind) {
    return held.stream().map(Envelope::message).anyMatch(kind::isInstance);
  }

  private synchronized boolean holds(Envelope envelope) {
    return toHold.test(envelope.message()) && held.add(envelope);
  }
}
