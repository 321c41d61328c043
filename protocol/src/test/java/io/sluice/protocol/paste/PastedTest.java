package io.sluice.protocol.paste;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.CheckedText;
import io.sluice.protocol.value.Address;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PastedTest {
  private static final String ADDRESS = new Address(-5, 0x1234567890abcdefL, 0x12345678).toString();
  private static final String ID = "0x" + "1f".repeat(32);
  private static final CheckedText TEXT =
      new CheckedText("sluice1", "invoice", Reason.INVALID_INVOICE);

  /** The value, cut in two at several places and wrapped in each way. */
  private static Stream<String> handedOver(String value) {
    return Stream.of(
            "%s%s",
            " %s%s\r\n",
            "%s\n%s",
            "> %s\r\n> %s",
            ">> %s\n> > %s",
            "%s=\r\n%s",
            "%s %s",
            "%s\u00a0%s",
            "\ufeff%s\u200b%s\u200e",
            "%s\u00ad%s",
            "\u201c%s%s\u201d",
            "\u201e%s%s\u201c,",
            "'%s%s'",
            "<%s%s>",
            "(%s%s).",
            "`%s%s`",
            "**%s%s**!",
            "%s%s...",
            "sluice:%s%s",
            "<SLUICE://%s%s>")
        .flatMap(
            form ->
                IntStream.of(1, 3, 30, value.length() - 1)
                    .mapToObj(at -> form.formatted(value.substring(0, at), value.substring(at))));
  }

  @Test
  void everyKindOfValueIsReadAsItIsHandedOver() {
    String peer = ADDRESS + "@my-hub.example:7000";
    String token = "sluice_" + "ab".repeat(32);
    String invoice = format(7);

    assertThat(handedOver(ADDRESS).map(Pasted::hex)).containsOnly(ADDRESS);
    assertThat(handedOver(ID).map(Pasted::hex)).containsOnly(ID);
    assertThat(handedOver(peer).map(Pasted::word)).containsOnly(peer);
    assertThat(handedOver(token).map(Pasted::token)).containsOnly(token);
    assertThat(handedOver(invoice).map(PastedTest::parse)).containsOnly(7L);
    assertThat(Pasted.hex("ethereum:" + ADDRESS.substring(0, 9) + "-\n" + ADDRESS.substring(9)))
        .isEqualTo(ADDRESS);
    assertThat(Pasted.word(peer.replace("-", "-\n") + "<mailto:" + peer + ">")).isEqualTo(peer);
  }

  @Test
  void whatIsAmbiguousIsRefusedWithItsCause() {
    for (String link :
        List.of(
            "ethereum:" + ADDRESS + "@8453",
            "ethereum:" + ADDRESS + "/transfer?address=" + ADDRESS,
            "oeth:" + ADDRESS,
            "https://example.org/address/" + ADDRESS)) {
      assertThatThrownBy(() -> Pasted.hex(link)).hasMessageContaining("more than an address");
    }
    String invoice = format(7);
    assertThatThrownBy(() -> Pasted.hex("0x1f1f\u20261f1f")).hasMessageContaining("shortened");
    assertThatThrownBy(() -> parse(invoice.substring(0, 12) + "\u2026" + invoice.substring(20)))
        .hasMessageContaining("shortened");
    assertThatThrownBy(() -> parse(invoice + "\n" + format(8)))
        .hasMessageContaining("more than once");
    assertThatThrownBy(() -> parse("sluicejoin1abc")).hasMessageContaining("a join link");
    assertThatThrownBy(() -> parse("Please pay " + invoice)).hasMessageContaining("other words");
  }

  @Test
  void aKeyLosesOnlyWhatNoKeyCanHold() {
    assertThat(Pasted.key("\u201corder\u200b-7.\u201d\n")).isEqualTo("order-7.");
    assertThat(Pasted.key("\"(order-7).\"")).isEqualTo("\"(order-7).\"");
  }

  @Test
  void anIdIsFoundAsItIsDisplayed() {
    assertThat(List.of("0x1f1f", "1F1F\u20261f", "\"0x1f...1f1f\"", "0x1f1f\u2026"))
        .allMatch(shown -> ShortId.ofHex(shown).fitsHex(ID));
    assertThat(ShortId.ofHex("0x1f1f\u20261f1e").fitsHex(ID)).isFalse();
  }

  @Test
  void aShellsPiecesAreJoinedOnlyIntoOneWholeValue() {
    String start = ADDRESS.substring(0, 40);
    String peer = ADDRESS + "@hub:80";

    assertThat(
            SplitArguments.joined(
                    List.of("send", ADDRESS.substring(0, 9), ">", ADDRESS.substring(9), "5", "TST"))
                .stream()
                .map(Pasted::unwrapped))
        .containsExactly("send", ADDRESS, "5", "TST");
    assertThat(SplitArguments.joined(List.of(ID.substring(0, 42), ID.substring(42)))).hasSize(1);
    assertThat(SplitArguments.joined(List.of(start, "78", "5", "TST"))).hasSize(3);
    for (List<String> apart :
        List.of(
            List.of(start, "10", "TST"),
            List.of(peer, "5"),
            List.of(ADDRESS, ADDRESS),
            List.of(start, "--to", "ab"),
            List.of("", ">", ADDRESS))) {
      assertThat(SplitArguments.joined(apart)).isEqualTo(apart);
    }
  }

  private static String format(long value) {
    return TEXT.format(ByteBuffer.allocate(32).putLong(value).putLong(0).putLong(0));
  }

  private static long parse(String text) {
    return TEXT.parse(text, ByteBuffer::getLong, PastedTest::format);
  }
}
