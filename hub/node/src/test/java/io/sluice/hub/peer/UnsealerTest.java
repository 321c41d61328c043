package io.sluice.hub.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage;
import io.sluice.protocol.message.SealedMessage.Part;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class UnsealerTest {
  private static final Contact ANYONE = new Contact(Address.ZERO, Address.ZERO);
  private static final String LONGEST_TYPE = "t".repeat(64);

  private final Random random = new Random(1);
  private final PrivateKey origin = PrivateKey.random(random);
  private final PrivateKey hub = PrivateKey.random(random);
  private final SealingKey originKey = new SealingKeyPair(origin).key();
  private final SealingKeyPair keys = new SealingKeyPair(PrivateKey.random(random));
  private final Unsealer unsealer = new Unsealer(keys);

  @Test
  void aPayloadOfAnySizeArrivesWithItsPartsInAnyOrderAndRepeated() {
    for (int size : new int[] {0, 3_849}) {
      assertThat(seal(size)).singleElement().satisfies(whole -> assertGives(whole, size));
    }
    for (int size : new int[] {3_850, Relayed.MAX_PAYLOAD_BYTES}) {
      for (int early = 0; early < 2; early++) {
        List<Part> parts = seal(size);
        assertThat(read(origin, parts.get(early))).isEmpty();
        assertThat(read(origin, parts.get(early))).isEmpty();
        assertGives(parts.get(1 - early), size);
      }
    }
  }

  @Test
  void aHubCanPassNeitherASealNorAKeyOffAsAnothers() {
    assertThat(read(hub, seal(10).get(0))).isEmpty();

    SignedSealingKey hubs = SignedSealingKey.sign(new SealingKeyPair(hub).key(), hub);
    assertThat(SignedSealingKey.parse(hubs.toBytes())).contains(hubs);
    assertThat(
            List.of(
                new SignedSealingKey(origin.address(), hubs.key(), hubs.signature()).toBytes(),
                new SignedSealingKey(hub.address(), originKey, hubs.signature()).toBytes(),
                Bytes.of(new byte[hubs.toBytes().length()]),
                Bytes.EMPTY))
        .allSatisfy(forged -> assertThat(SignedSealingKey.parse(forged)).isEmpty());
  }

  @Test
  void aSealOfAnotherKindOrCutShortIsDropped() {
    ByteBuffer opened = keys.open(SealingKey.Content.MESSAGE, seal(0).get(0).payload()).get();
    byte[] inside = Arrays.copyOfRange(opened.array(), 1, opened.limit());
    assertThat(readInside(SealingKey.Content.MESSAGE, inside)).isPresent();
    assertThat(readInside(SealingKey.Content.METADATA, inside)).isEmpty();
    for (int length = 0; length < inside.length; length++) {
      assertThat(readInside(SealingKey.Content.MESSAGE, Arrays.copyOf(inside, length))).isEmpty();
    }
  }

  @Test
  void partsThatStayAloneAreForgotten() {
    List<Part> parts = seal(Relayed.MAX_PAYLOAD_BYTES);
    read(origin, parts.get(0));
    for (int i = 0; i < Unsealer.WAITING_PARTS; i++) {
      read(hub, new Part(SealedMessage.FIRST, Bytes.of(ByteBuffer.allocate(4).putInt(i).array())));
    }
    assertThat(read(origin, parts.get(1))).isEmpty();
  }

  private List<Part> seal(int size) {
    Part content = new Part(LONGEST_TYPE, Bytes.of(new byte[size]));
    return SealedMessage.seal(origin.address(), originKey, content, keys.key(), random);
  }

  private void assertGives(Part part, int size) {
    assertThat(read(origin, part))
        .contains(
            new ReceivedMessage(
                new Contact(origin.address(), Address.ZERO),
                originKey,
                Instant.EPOCH,
                LONGEST_TYPE,
                Bytes.of(new byte[size])));
  }

  private Optional<ReceivedMessage> readInside(SealingKey.Content content, byte[] inside) {
    return read(origin, new Part(SealedMessage.WHOLE, keys.key().seal(content, inside, random)));
  }

  private Optional<ReceivedMessage> read(PrivateKey signer, Part part) {
    return unsealer.read(
        Relayed.sign(signer, Address.ZERO, ANYONE, Instant.EPOCH, part.type(), part.payload()));
  }
}
