package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An invoice or an address as one string. They have the same bytes. */
public final class InvoiceText {
  private static final CheckedText FORM =
      new CheckedText("sluice1", "invoice", Reason.INVALID_INVOICE);

  private static final CheckedText ADDRESS =
      new CheckedText("sluiceaddr1", "address", Reason.INVALID_INVOICE);
  private static final Pattern ADDRESS_START =
      Pattern.compile(
          ADDRESS
              .prefix()
              .chars()
              .mapToObj(c -> "[^\\p{L}\\p{Nd}]*+" + (char) c)
              .collect(Collectors.joining()),
          Pattern.CASE_INSENSITIVE);

  private InvoiceText() {}

  public static String format(SignedInvoice invoice) {
    return formOf(invoice.terms()).format(write(invoice));
  }

  /** The bytes behind the text, without their checksum. */
  public static byte[] toBytes(SignedInvoice invoice) {
    ByteBuffer out = write(invoice).flip();
    byte[] bytes = new byte[out.remaining()];
    out.get(bytes);
    return bytes;
  }

  /** For what {@link #toBytes} gave. */
  public static SignedInvoice fromBytes(byte[] bytes) {
    try {
      return read(ByteBuffer.wrap(bytes));
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** The same bytes, without the signature. */
  public static byte[] toBytes(InvoiceTerms terms) {
    ByteBuffer out = write(terms);
    byte[] bytes = new byte[out.position()];
    out.get(0, bytes);
    return bytes;
  }

  /** For what either {@code toBytes} gave. */
  public static InvoiceTerms termsFrom(byte[] bytes) {
    try {
      return readTerms(ByteBuffer.wrap(bytes));
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private static ByteBuffer write(SignedInvoice invoice) {
    return write(invoice.terms()).put(invoice.signature().toBytes());
  }

  private static ByteBuffer write(InvoiceTerms terms) {
    ByteBuffer out = ByteBuffer.allocate(CheckedText.MAX_BYTES);
    CheckedText.putAsset(out, terms.asset());
    terms.payee().writeTo(out);
    terms.amount().writeTo(out);
    terms.hash().value().writeTo(out);
    out.putLong(terms.expiry().getEpochSecond()).putInt((int) terms.margin().toSeconds());
    CheckedText.putAddresses(out, terms.hubs());
    CheckedText.putSized(out, terms.memo().getBytes(StandardCharsets.UTF_8));
    CheckedText.putSized(out, terms.payeeData().toBytes());
    return out;
  }

  /** Reads an invoice and checks its signature, or refuses it as {@link Reason#INVALID_INVOICE}. */
  public static SignedInvoice parse(String text) {
    SignedInvoice invoice = parseAny(text);
    if (!invoice.terms().hasAmount()) {
      throw formOf(invoice.terms()).invalid("names no amount");
    }
    return invoice;
  }

  /** The same, and also takes an invoice with no amount or an address. */
  public static SignedInvoice parseAny(String text) {
    SignedInvoice invoice = parseStored(text);
    payeeKeyOf(invoice);
    return invoice;
  }

  /** Refuses an invoice that its payee has not signed. */
  public static PublicKey payeeKeyOf(SignedInvoice invoice) {
    return invoice
        .signature()
        .keyOf(invoice.terms().digest(), invoice.terms().payee())
        .orElseThrow(() -> formOf(invoice.terms()).invalid("is not signed by its payee"));
  }

  /** It does not check the signature. */
  public static SignedInvoice parseStored(String text) {
    return (ADDRESS_START.matcher(text).lookingAt() ? ADDRESS : FORM)
        .parse(text, InvoiceText::read, InvoiceText::format);
  }

  private static CheckedText formOf(InvoiceTerms terms) {
    return terms.isAddress() ? ADDRESS : FORM;
  }

  private static SignedInvoice read(ByteBuffer in) throws CharacterCodingException {
    return new SignedInvoice(
        readTerms(in), new Signature(Bytes32.readFrom(in), Bytes32.readFrom(in)));
  }

  private static InvoiceTerms readTerms(ByteBuffer in) throws CharacterCodingException {
    Asset asset = CheckedText.getAsset(in);
    return new InvoiceTerms(
        Address.readFrom(in),
        asset,
        Amount.readFrom(in),
        new LockHash(Bytes32.readFrom(in)),
        BlockTimes.ofSeconds(in.getLong()),
        Duration.ofSeconds(Integer.toUnsignedLong(in.getInt())),
        CheckedText.getAddresses(in),
        CheckedText.getText(in),
        Bytes.of(CheckedText.getSized(in)));
  }
}
