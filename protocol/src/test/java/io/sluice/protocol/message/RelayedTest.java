package io.sluice.protocol.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RelayedTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);
  private static final Address OTHER = new Address(1, 2, 3);

  private final PrivateKey origin = PrivateKey.random(new Random(1));
  private final Contact to = new Contact(new Address(4, 5, 6), Address.ZERO);
  private final Relayed sent =
      Relayed.sign(origin, Address.ZERO, to, NOW, "app.chat", Bytes.of(new byte[] {1}));

  @Test
  void hubsCanPassItOnButNotChangeItOrKeepItForLater() {
    assertThat(sent.passedOn().isGenuine(NOW.plusSeconds(600))).isTrue();
    assertThat(sent.isGenuine(NOW.plusSeconds(601))).isFalse();
    assertThat(
            List.of(
                changed(new Contact(OTHER, Address.ZERO), to, NOW, sent.type(), sent.payload()),
                changed(new Contact(origin.address(), OTHER), to, NOW, sent.type(), sent.payload()),
                changed(
                    sent.from(),
                    new Contact(OTHER, Address.ZERO),
                    NOW,
                    sent.type(),
                    sent.payload()),
                changed(sent.from(), to, NOW.plusSeconds(1), sent.type(), sent.payload()),
                changed(sent.from(), to, NOW, "app.other", sent.payload()),
                changed(sent.from(), to, NOW, sent.type(), Bytes.EMPTY)))
        .noneMatch(forged -> forged.isGenuine(NOW));
  }

  private Relayed changed(Contact from, Contact recipient, Instant at, String type, Bytes payload) {
    return new Relayed(from, recipient, at, type, payload, sent.signature(), 1);
  }
}
