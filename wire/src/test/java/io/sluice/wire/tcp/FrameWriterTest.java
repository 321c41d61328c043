package io.sluice.wire.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.sluice.protocol.failure.Failure;
import io.sluice.wire.codec.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class FrameWriterTest {
  private static final int LIMIT = 10_000;
  private static final String PONG = "00000003ba0600";

  private final List<String> writes = new ArrayList<>();
  private final Queue<ChannelPromise> unread = new ArrayDeque<>();
  private final List<Failure> overflows = new ArrayList<>();
  private final EmbeddedChannel channel = new EmbeddedChannel(new SlowPeer());
  private final FrameWriter writer =
      new FrameWriter(channel, LIMIT, Nodes.ampleBudget(), overflows::add);

  @Test
  void framesGatherBehindAnUnfinishedWriteAndLeaveAsOne() {
    pong(4);
    assertThat(writes).containsExactly(PONG);

    unread.remove().setSuccess();
    channel.runPendingTasks();

    assertThat(writes).containsExactly(PONG, PONG.repeat(3));
  }

  @Test
  void tinyFramesCountForTheMemoryThatTheyTake() {
    pong(LIMIT / FrameWriter.OVERHEAD_BYTES);

    assertThat(overflows).singleElement().asString().contains("outbound limit of " + LIMIT);
  }

  @Test
  void whatThePeerHasReadNoLongerCounts() {
    for (int i = 0; i < LIMIT; i++) {
      pong(1);
      unread.remove().setSuccess();
    }

    assertThat(overflows).isEmpty();
  }

  private void pong(int times) {
    for (int i = 0; i < times; i++) {
      writer.write(new Frame.Pong());
      channel.runPendingTasks();
    }
  }

  /** Finishes no write by itself. */
  private final class SlowPeer extends ChannelOutboundHandlerAdapter {
    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      ByteBuf bytes = (ByteBuf) message;
      writes.add(ByteBufUtil.hexDump(bytes));
      bytes.release();
      unread.add(promise);
    }
  }
}
