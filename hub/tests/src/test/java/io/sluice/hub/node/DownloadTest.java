package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.Message;
import io.sluice.MeteredStream;
import io.sluice.Money;
import io.sluice.Peer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** Two applications, each with a peer inside. */
class DownloadTest extends HubAndPeersFixture {
  private static final long SIZE = 100L << 20;
  private static final long PER_HOUR = 7_001;
  private static final long PER_GIB = 300_007;

  @Test
  void bothSidesOfAMeteredDownloadEndAtThePriceFormula() throws Exception {
    alice.stop();
    bob.stop();
    try (Peer consumer = Peer.at(alice.directory).password("password").start();
        Peer provider = Peer.at(bob.directory).password("password").start();
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String offer =
          provider
              .offerStream(
                  units(provider, PER_HOUR),
                  units(provider, PER_GIB),
                  units(provider, 3_000),
                  "a film")
              .join();
      provider.receive(
          "films.offer",
          asked ->
              provider
                  .send(asked.replyTo(), "films.offered", offer.getBytes(StandardCharsets.UTF_8))
                  .join());
      CompletableFuture<Message> answer = new CompletableFuture<>();
      consumer.receive("films.offered", answer::complete);
      Network.eventually()
          .ignoreExceptions()
          .until(
              () -> {
                consumer.send(bob.address + "@" + hub.address, "films.offer", new byte[0]).join();
                return answer.isDone();
              });
      assertThat(answer.join().sender()).isEqualTo(provider.address());

      MeteredStream stream =
          consumer
              .openStream(
                  new String(answer.join().payload(), StandardCharsets.UTF_8),
                  units(consumer, 40_000))
              .join();
      MeteredStream provided = provider.stream(stream.id()).join();
      FutureTask<Long> serving = new FutureTask<>(() -> serve(server, provided));
      new Thread(serving).start();
      try (Socket socket = new Socket(server.getInetAddress(), server.getLocalPort());
          InputStream in = stream.meter(socket.getInputStream())) {
        assertThat(in.transferTo(OutputStream.nullOutputStream())).isEqualTo(SIZE);
      }
      assertThat(serving.get()).isEqualTo(SIZE);
      stream.close().join();

      MeteredStream ours =
          Network.eventually()
              .until(
                  () -> consumer.stream(stream.id()).join(),
                  now -> now.json().get("settled").asBoolean());
      long total = (long) Math.ceil(PER_HOUR * ours.seconds() / 3600.0 + PER_GIB * 100 / 1024.0);
      assertThat(List.of(ours, provider.stream(stream.id()).join()))
          .allSatisfy(
              side -> {
                assertThat(side.closeReason()).contains("consumer");
                assertThat(side.memo()).isEqualTo("a film");
                assertThat(side.bytes()).isEqualTo(SIZE);
                assertThat(side.seconds()).isEqualTo(ours.seconds());
                assertThat(side.paid().units()).isEqualTo(total);
              });
      long fees = ours.json().get("fee").asLong();
      hub.awaitBalances(bobChannel, total, 50_000 - total);
      hub.awaitBalances(aliceChannel, 100_000 - total - fees, total + fees);
      assertThatThrownBy(() -> provided.meter(OutputStream.nullOutputStream()).write(1))
          .hasMessage("the stream is closed: consumer");
    }
  }

  private static long serve(ServerSocket server, MeteredStream stream) throws IOException {
    byte[] part = new byte[1 << 20];
    long sent = 0;
    try (Socket socket = server.accept();
        OutputStream out = stream.meter(socket.getOutputStream())) {
      for (; sent < SIZE; sent += part.length) {
        out.write(part);
      }
    }
    return sent;
  }

  private static Money units(Peer peer, long count) {
    return peer.money(BigDecimal.valueOf(count, 18).toPlainString() + " TST");
  }
}
