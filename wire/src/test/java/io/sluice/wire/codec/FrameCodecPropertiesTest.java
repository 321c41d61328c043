package io.sluice.wire.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Samples;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;

class FrameCodecPropertiesTest {
  private static final int MUTATIONS = Boolean.getBoolean("sluice.soak") ? 500 : 10;

  @Property(tries = 150)
  void everyKindOfFrameSurvivesTheRoundTrip(@ForAll long seed) {
    RandomFrames frames = new RandomFrames(seed);
    for (Class<?> kind : RandomFrames.allKinds()) {
      Frame frame = frames.frameOf(kind);
      assertThat(FrameCodec.decode(ByteBuffer.wrap(FrameCodec.encode(frame)))).contains(frame);
    }
  }

  @Property
  void anyBytesGiveAFrameOrANamedError(@ForAll @Size(max = 300) byte[] bytes) {
    assertFrameOrNamedError(bytes);
  }

  @Property(tries = 150)
  void anyMutationGivesAFrameOrANamedError(@ForAll long seed) {
    RandomFrames frames = new RandomFrames(seed);
    Random random = new Random(seed);
    for (Class<?> kind : RandomFrames.allKinds()) {
      byte[] valid = FrameCodec.encode(frames.frameOf(kind));
      for (int i = 0; i < MUTATIONS; i++) {
        assertFrameOrNamedError(mutated(valid, random));
      }
    }
  }

  /** A frame this large has its fields counted first, by code of our own. */
  @Property(tries = 200)
  void anyMutationOfALargeFrameGivesAFrameOrANamedError(@ForAll long seed) {
    byte[] valid =
        FrameCodec.encode(new Frame.Delivery(Samples.update(Address.ZERO, Address.ZERO, 90)));
    assertFrameOrNamedError(mutated(valid, new Random(seed)));
  }

  private static byte[] mutated(byte[] valid, Random random) {
    int at = random.nextInt(valid.length);
    byte[] bytes = valid.clone();
    switch (random.nextInt(4)) {
      case 0 -> bytes = Arrays.copyOf(valid, at);
      case 1 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
      case 2 -> Arrays.fill(bytes, at, Math.min(at + 9, bytes.length), (byte) 0xff);
      default -> System.arraycopy(valid, at, bytes, random.nextInt(at + 1), valid.length - at);
    }
    return bytes;
  }

  private static void assertFrameOrNamedError(byte[] bytes) {
    Optional<Frame> frame;
    try {
      frame = FrameCodec.decode(ByteBuffer.wrap(bytes));
    } catch (RefusedException e) {
      assertThat(e.reason()).isIn(Reason.MALFORMED_MESSAGE, Reason.UNKNOWN_MESSAGE);
      return;
    }
    frame.ifPresent(
        read ->
            assertThat(FrameCodec.decode(ByteBuffer.wrap(FrameCodec.encode(read)))).contains(read));
  }
}
