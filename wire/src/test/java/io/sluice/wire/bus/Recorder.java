package io.sluice.wire.bus;

import static io.sluice.wire.bus.Samples.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Address;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A subscriber that keeps all that it hears, in order. */
public class Recorder implements Subscriber {
  public record Connected(Address peer) {}

  public record Disconnected(Address peer) {}

  private final List<Object> heard = Collections.synchronizedList(new ArrayList<>());

  @Override
  public void onConnected(Address peer) {
    heard.add(new Connected(peer));
  }

  @Override
  public void onEnvelope(Envelope envelope) {
    heard.add(envelope);
  }

  @Override
  public void onDisconnected(Address peer) {
    heard.add(new Disconnected(peer));
  }

  public List<Object> heard() {
    return List.copyOf(heard);
  }

  public void await(Object event) {
    eventually().until(() -> heard.contains(event));
  }

  public void awaitExactly(Object... event) {
    eventually().until(() -> heard.size() >= event.length);
    assertThat(heard()).isEqualTo(List.of(event));
  }
}
