package io.sluice.protocol.invoice;

import static io.sluice.protocol.invoice.InvoiceTest.ASSET;
import static io.sluice.protocol.invoice.InvoiceTest.HASH;
import static io.sluice.protocol.invoice.InvoiceTest.INVOICE;
import static io.sluice.protocol.invoice.InvoiceTest.PAYEE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.bouncycastle.util.encoders.Base32;
import org.junit.jupiter.api.Test;

class InvoiceTextTest {
  private static final String PREFIX = "sluice1";
  private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";
  private static final String TEXT = InvoiceText.format(INVOICE);

  @Provide
  Arbitrary<InvoiceTerms> terms() {
    return Combinators.combine(
            Arbitraries.bigIntegers().between(BigInteger.ONE, Amount.MAX.units()).map(Amount::new),
            Arbitraries.longs().between(0, (1L << 40) - 1).map(Instant::ofEpochSecond),
            Arbitraries.longs().between(0, (1L << 32) - 1).map(Duration::ofSeconds),
            Arbitraries.longs().map(n -> new Address(n, ~n, 1)).list().ofMaxSize(8),
            Arbitraries.strings().withCharRange('\0', '\ud7ff').ofMaxLength(166),
            Arbitraries.bytes().array(byte[].class).ofMaxSize(256).map(Bytes::of))
        .as(
            (amount, expiry, margin, hubs, memo, data) ->
                new InvoiceTerms(
                    PAYEE.address(), ASSET, amount, HASH, expiry, margin, hubs, memo, data));
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.strings().all(),
        Arbitraries.strings().all().ofMaxLength(20).map(PREFIX::concat),
        Arbitraries.strings().withChars(ALPHABET + "=").ofMaxLength(500).map(PREFIX::concat));
  }

  @Property(tries = 200)
  void anInvoiceReadsBackInEitherCaseAndWrapped(@ForAll("terms") InvoiceTerms terms) {
    SignedInvoice invoice = SignedInvoice.sign(terms, PAYEE);
    String text = InvoiceText.format(invoice);

    assertThat(text).matches("[a-z0-9]+");
    assertThat(InvoiceText.parse(text)).isEqualTo(invoice);
    assertThat(InvoiceText.parse(text.toUpperCase(Locale.ROOT).replaceAll(".{60}", "$0\r\n ")))
        .isEqualTo(invoice);
  }

  @Test
  void anInvoiceReadsAsMailAndChatProgramsHandItOver() {
    for (String handed :
        List.of(
            "<" + TEXT + ">.",
            "\u201c" + TEXT + "\u201d,",
            "```\n" + TEXT + "\n```",
            "> " + TEXT.replaceAll(".{70}", "$0=\r\n> "),
            "\ufeff\u200e" + TEXT.replaceAll(".{20}", "$0\u200b\u00ad\u00a0") + "\ufe0f")) {
      assertThat(InvoiceText.parse(handed)).as(handed).isEqualTo(INVOICE);
    }
  }

  @Test
  void theLargestInvoiceReadsBack() {
    InvoiceTerms terms =
        new InvoiceTerms(
            PAYEE.address(),
            ASSET,
            Amount.MAX,
            HASH,
            Instant.EPOCH,
            Duration.ZERO,
            Collections.nCopies(InvoiceTerms.MAX_HUBS, Address.ZERO),
            "m".repeat(InvoiceTerms.MAX_MEMO_BYTES),
            Bytes.of(new byte[LockNote.MAX_PAYEE_DATA_BYTES]));

    assertThat(InvoiceText.parse(InvoiceText.format(SignedInvoice.sign(terms, PAYEE))).terms())
        .isEqualTo(terms);
  }

  @Test
  void everyWrongMissingOrSwappedCharacterAndEveryCutIsCalledAMistyping() {
    Set<String> slips = new HashSet<>();
    for (int i = PREFIX.length(); i < TEXT.length(); i++) {
      String before = TEXT.substring(0, i);
      String after = TEXT.substring(i + 1);
      for (char typed : (ALPHABET + "018=\u00e9").toCharArray()) {
        slips.add(before + typed + after);
      }
      slips.add(before);
      slips.add(before + after);
      slips.add(before + TEXT.charAt(i) + TEXT.substring(i));
      if (!after.isEmpty()) {
        slips.add(before + after.charAt(0) + TEXT.charAt(i) + after.substring(1));
      }
    }
    slips.remove(TEXT);

    slips.forEach(slip -> assertThat(refusalOf(slip)).as(slip).contains("mistyped"));
  }

  @Property
  void anyTextGivesANamedError(@ForAll("texts") String text) {
    assertThat(refusalOf(text)).matches("the invoice (does not start|fails its checksum).*");
  }

  @Property
  void anyBytesUnderAGoodChecksumGiveANamedError(@ForAll @Size(max = 400) byte[] bytes) {
    assertThat(refusalOf(checksummed(bytes))).startsWith("the invoice ");
  }

  @Test
  void noByteCanBeChangedEvenWithTheChecksumMended() {
    String digits = TEXT.substring(PREFIX.length()).toUpperCase(Locale.ROOT);
    byte[] whole = Base32.decode(digits + "=".repeat(Math.floorMod(-digits.length(), 8)));
    byte[] body = Arrays.copyOf(whole, whole.length - 4);
    assertThat(checksummed(body)).isEqualTo(TEXT);

    for (int i = 0; i < body.length; i++) {
      for (int flipped : new int[] {0x01, 0x80, 0xff}) {
        byte[] forged = body.clone();
        forged[i] ^= (byte) flipped;
        assertThat(refusalOf(checksummed(forged)))
            .matches(".*(malformed|not signed by its payee|mistyped.*)");
      }
    }
  }

  @Test
  void anInvoiceSignedByAnotherKeyIsRefused() {
    SignedInvoice forged =
        SignedInvoice.sign(INVOICE.terms(), new PrivateKey(Hashes.keccak("other")));
    assertThat(refusalOf(InvoiceText.format(forged))).contains("not signed by its payee");
  }

  @Test
  void aHugeTextIsRefusedByItsLength() {
    assertThat(refusalOf(TEXT + " ".repeat(10_000_000))).contains("too long");
  }

  private static String checksummed(byte[] body) {
    byte[] whole =
        ByteBuffer.allocate(body.length + 4)
            .put(body)
            .put(Hashes.sha256(body).toBytes(), 0, 4)
            .array();
    return PREFIX + Base32.toBase32String(whole).replace("=", "").toLowerCase(Locale.ROOT);
  }

  private static String refusalOf(String text) {
    try {
      throw new AssertionError("accepted " + InvoiceText.parse(text));
    } catch (RefusedException refusal) {
      assertThat(refusal.reason()).isEqualTo(Reason.INVALID_INVOICE);
      return refusal.getMessage();
    }
  }
}
