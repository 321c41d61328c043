package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.codec.Frame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A bus with the default limits, in a process that ends when its small heap is full. */
class SmallHeapTest {
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");

  @RegisterExtension final Nodes nodes = new Nodes();

  /** Prints its port, and runs until its input ends. */
  public static void main(String[] none) throws IOException {
    System.out.println(new Nodes().listener().at().port());
    System.in.readAllBytes();
    System.exit(0);
  }

  @Test
  @Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void unfinishedFramesDoNotFillTheHeap(@TempDir Path directory) throws IOException {
    Path log = directory.resolve("log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                SOAK ? "-Xmx256m" : "-Xmx64m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    nodes.<AutoCloseable>keep(() -> process.destroyForcibly().waitFor());
    Matcher port = Pattern.compile("(?m)^([0-9]+)\\R").matcher("");
    eventually().until(() -> port.reset(Files.readString(log)).find());
    PeerAddress hub = Nodes.at(Address.ZERO, Integer.parseInt(port.group(1)));

    try {
      leaveUnfinished(hub, SOAK ? 100 : 24, 4_000_000);
      leaveUnfinished(hub, SOAK ? 4_000 : 0, 60_000);
      ScriptedPeer honest = connect(hub);
      honest.send(new Frame.Ping());
      assertThat(honest.read()).isInstanceOf(Frame.Pong.class);
    } catch (IOException e) {
      throw new AssertionError(Files.readString(log), e);
    }
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
  }

  private void leaveUnfinished(PeerAddress hub, int peers, int frameBytes) throws IOException {
    byte[] allButOneByte = ScriptedPeer.framed(frameBytes, new byte[frameBytes - 1]);
    for (int i = 0; i < peers; i++) {
      ScriptedPeer peer = connect(hub);
      try {
        peer.sendBytes(allButOneByte);
      } catch (IOException refused) {
        peer.close();
      }
    }
  }

  private ScriptedPeer connect(PeerAddress hub) throws IOException {
    ScriptedPeer peer = nodes.keep(new ScriptedPeer(Samples.newKey(), hub));
    peer.authenticate(Samples.newWord());
    return peer;
  }
}
