package io.sluice.protocol.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.CheckedText;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import org.bouncycastle.util.encoders.Base32;
import org.junit.jupiter.api.Test;

class JoinLinkTextTest {
  private static final String PREFIX = "sluicejoin1";
  private static final Address HUB = Address.parse("0x70997970C51812dc3A010C7d01b50e0d17dc79C8");
  private static final JoinLink.Chain BASE =
      new JoinLink.Chain(
          new LedgerId(8_453, Address.parse("0x0fF0f16549BF5e63c8b6dBD54e36bBa0Dd108297")),
          40_000_000,
          Duration.ofDays(7),
          List.of(
              new JoinLink.Token(Address.ZERO, new Denomination("ETH", 18), Amount.ZERO),
              new JoinLink.Token(
                  Address.parse("0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913"),
                  new Denomination("USDC", 6),
                  Amount.ZERO)),
          null);
  private static final JoinLink.Chain LOCAL =
      new JoinLink.Chain(
          new LedgerId(31_337, new Address(1, 2, 3)),
          0,
          seconds(120),
          List.of(
              new JoinLink.Token(new Address(4, 5, 6), new Denomination("USD₮0", 6), Amount.MAX)),
          new JoinLink.LocalTimes(
              "safe",
              Duration.ofMillis(200),
              new Timing(seconds(15), seconds(4), seconds(12), seconds(3)),
              seconds(90)));
  private static final JoinLink LINK =
      new JoinLink(HUB, List.of("hub.example:7420", "wss://hub.example/"), List.of(BASE, LOCAL));
  private static final String TEXT = JoinLinkText.format(LINK);

  @Test
  void theManualsExampleIsWhatTheCodeWrites() throws IOException {
    String example = JoinLinkText.format(new JoinLink(HUB, LINK.endpoints(), List.of(BASE)));
    Path page = Path.of(System.getProperty("sluice.checkout"), "docs/reference/join-link.md");

    assertThat(Files.readString(page).replace("\n", "")).contains(example);
  }

  @Test
  void aLinkReadsBackAlsoFromAMailOrAQrCode() {
    for (String handed :
        List.of(
            TEXT,
            TEXT.toUpperCase(Locale.ROOT),
            "> <" + TEXT.replaceAll(".{60}", "$0\u200b\r\n> ") + ">.",
            "\u201e" + TEXT + "\u201c")) {
      assertThat(JoinLinkText.parse(handed)).isEqualTo(LINK);
    }
  }

  @Test
  void everySlipAndEveryCutIsNoticed() {
    for (int i = PREFIX.length(); i < TEXT.length(); i++) {
      String other = TEXT.charAt(i) == 'a' ? "b" : "a";
      for (String rest : List.of("", TEXT.substring(i + 1), other + TEXT.substring(i + 1))) {
        String typed = TEXT.substring(0, i) + rest;
        assertThatThrownBy(() -> JoinLinkText.parse(typed)).hasMessageContaining("mistyped");
      }
    }
  }

  @Test
  void forgedBytesGiveALinkOrANamedRefusal() {
    String digits = TEXT.substring(PREFIX.length()).toUpperCase(Locale.ROOT);
    byte[] body = Base32.decode(digits + "=".repeat(Math.floorMod(-digits.length(), 8)));
    CheckedText forger = new CheckedText(PREFIX, "link", Reason.UNSPECIFIED);
    for (int i = 0; i < body.length - 4; i++) {
      for (int flipped : new int[] {0x01, 0x80, 0xff}) {
        ByteBuffer forged = ByteBuffer.allocate(body.length).put(body, 0, body.length - 4);
        String text = forger.format(forged.put(i, (byte) (body[i] ^ flipped)));
        try {
          assertThat(JoinLinkText.parse(text)).isNotEqualTo(LINK);
        } catch (RefusedException refusal) {
          assertThat(refusal).hasMessageContaining(i == 0 ? "later release" : "the join link ");
        }
      }
    }
  }

  @Test
  void theLargestHubsLinkStillFitsAQrCodeAndKeepsEveryChain() {
    List<JoinLink.Token> tokens =
        LongStream.range(0, 300)
            .mapToObj(
                n ->
                    new JoinLink.Token(
                        new Address(n, 1, 1), new Denomination("T" + n, 6), Amount.ZERO))
            .toList();
    List<JoinLink.Chain> chains =
        LongStream.rangeClosed(1, 10)
            .mapToObj(id -> new JoinLink.Chain(new LedgerId(id, HUB), 0, seconds(1), tokens, null))
            .toList();

    String text =
        JoinLinkText.format(
            new JoinLink(HUB, Collections.nCopies(8, "h".repeat(253) + ":7420"), chains));

    assertThat(text).hasSizeLessThan(4_296);
    assertThat(JoinLinkText.parse(text).chains())
        .hasSize(10)
        .allMatch(chain -> chain.assets().equals(tokens.subList(0, 2)));
  }

  private static Duration seconds(long count) {
    return Duration.ofSeconds(count);
  }
}
