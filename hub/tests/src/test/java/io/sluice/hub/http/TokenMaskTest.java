package io.sluice.hub.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** It takes over the log of the whole JVM, so no other test runs beside it. */
@Isolated
class TokenMaskTest {
  private static final String TOKEN = "a t0ken with !every~ kind of character, longer than a block";

  @Test
  void aTokenIsHiddenAndFoundAgainWhereverTheReadsDivideIt() {
    TokenMask mask = new TokenMask();
    String start = "GET / HTTP/1.1\r\nauthoriZATION:\t ";
    String sent = start + "BEARER  " + TOKEN + "\r\nHost: here\r\n\r\n";
    List<String> values =
        IntStream.range(0, sent.length())
            .mapToObj(cut -> hide(mask, sent.substring(0, cut)) + hide(mask, sent.substring(cut)))
            .peek(seen -> assertThat(seen).startsWith(start).endsWith("\r\nHost: here\r\n\r\n"))
            .map(seen -> seen.substring(start.length()).split("\r\n", 2)[0])
            .toList();

    assertThat(values).map(value -> value.substring(6)).doesNotHaveDuplicates();
    assertThat(values).map(mask::reveal).containsOnly("bearer  " + TOKEN);
    assertThat(new TokenMask().reveal(values.get(0))).doesNotContain("character");
    assertThat(mask.reveal(hide(mask, "\nAuthorization:Digest " + TOKEN).substring(15)))
        .doesNotContain("character");
  }

  @Test
  void requestsThatShareAConnectionKeepTheirOwnTokensOutOfTheLog() throws IOException {
    String token = "the-last-bytes-of-a-read";
    String metrics = RawClient.head("GET /metrics", "Authorization: Bearer " + token);
    String likeAHeader = "\nauthorization: bearer x";
    try (ApiAndPaywall servers = new ApiAndPaywall(1, Duration.ofMinutes(5));
        LogCapture log = new LogCapture();
        RawClient client = new RawClient(servers.apiPort())) {
      client.send(metrics + metrics);
      assertThat(List.of(client.answer(), client.answer())).allMatch(it -> it.startsWith("200"));
      client.send(
          RawClient.head("POST /rpc", "Content-Length: " + likeAHeader.length()) + likeAHeader);
      assertThat(client.answer()).contains("-32700");
      assertThat(client.send(metrics).answer()).startsWith("200");

      assertThat(log.lines()).anyMatch(line -> line.contains("Authorization"));
      assertThat(log.linesWithPartOf(List.of(token))).isEmpty();
    }
  }

  private static String hide(TokenMask mask, String text) {
    ByteBuffer read = ByteBuffer.wrap(text.getBytes(ISO_8859_1));
    mask.hide(read, text.length());
    return ISO_8859_1.decode(read).toString();
  }
}
