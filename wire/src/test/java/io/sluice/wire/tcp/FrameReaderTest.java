package io.sluice.wire.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class FrameReaderTest {
  @Property(tries = 100)
  void framesSurviveAnyCutOfTheStream(
      @ForAll @Size(max = 8) List<@IntRange(max = 3) Integer> locks,
      @ForAll @IntRange(min = 1, max = 5_000) int pieceBytes) {
    List<Frame> sent =
        locks.stream()
            .<Frame>map(n -> new Frame.Delivery(Samples.update(Address.ZERO, Address.ZERO, n)))
            .toList();
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    sent.stream()
        .map(FrameCodec::encode)
        .forEach(content -> stream.writeBytes(ScriptedPeer.framed(content.length, content)));

    assertThat(read(stream.toByteArray(), pieceBytes)).isEqualTo(sent);
  }

  @Property(tries = 500)
  void anyStreamIsReadTheSameHoweverItIsCut(
      @ForAll @IntRange(max = 3) int pings,
      @ForAll @IntRange(min = -2, max = 60) int claimedLength,
      @ForAll @Size(max = 80) byte[] rest,
      @ForAll @IntRange(min = 1, max = 20) int pieceBytes) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    stream.writeBytes(HexFormat.of().parseHex("00000003b20600".repeat(pings)));
    stream.writeBytes(ScriptedPeer.framed(claimedLength, rest));

    List<Object> whole = read(stream.toByteArray(), stream.size());

    assertThat(whole.subList(0, pings)).allMatch(Frame.Ping.class::isInstance);
    assertThat(read(stream.toByteArray(), pieceBytes)).isEqualTo(whole);
  }

  @Example
  void neitherAFinishedFrameNorAPrefixHoldsMemory() {
    UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(false);
    EmbeddedChannel channel = newChannel();
    channel.config().setAllocator(allocator);
    byte[] large =
        FrameCodec.encode(new Frame.Delivery(Samples.update(Address.ZERO, Address.ZERO, 500)));
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    stream.writeBytes(ScriptedPeer.framed(large.length, large));
    stream.writeBytes(ScriptedPeer.framed(large.length, new byte[1]));

    feed(channel, stream.toByteArray(), 16_384);

    assertThat(channel.inboundMessages()).hasSize(1);
    assertThat(allocator.metric().usedHeapMemory()).isBetween(1L, 1_000L);

    channel.pipeline().get(FrameReader.class).discardInput();
    assertThat(allocator.metric().usedHeapMemory()).isZero();
  }

  /** The frames, and last the reason if the stream was refused. Any other error fails the test. */
  private static List<Object> read(byte[] stream, int pieceBytes) {
    EmbeddedChannel channel = newChannel();
    List<Object> refusal = List.of();
    try {
      feed(channel, stream, pieceBytes);
    } catch (RefusedException e) {
      assertThat(e.reason())
          .isIn(Reason.LIMIT_EXCEEDED, Reason.MALFORMED_MESSAGE, Reason.UNKNOWN_MESSAGE);
      refusal = List.of(e.reason());
    }
    channel.pipeline().get(FrameReader.class).discardInput();
    return Stream.concat(
            channel.inboundMessages().stream().map(in -> ((FrameReader.Received) in).frame()),
            refusal.stream())
        .toList();
  }

  private static void feed(EmbeddedChannel channel, byte[] stream, int pieceBytes) {
    for (int at = 0; at < stream.length; at += pieceBytes) {
      channel.writeInbound(
          Unpooled.wrappedBuffer(stream, at, Math.min(pieceBytes, stream.length - at)));
    }
  }

  private static EmbeddedChannel newChannel() {
    FrameReader reader = new FrameReader(WireLimits.DEFAULTS, Nodes.ampleBudget());
    reader.authenticated();
    return new EmbeddedChannel(reader);
  }
}
