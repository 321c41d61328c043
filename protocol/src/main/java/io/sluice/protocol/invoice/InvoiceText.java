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

/** An invoice as one string. */
public final class InvoiceText {
  private static final CheckedText FORM =
      new CheckedText("sluice1", "invoice", Reason.INVALID_INVOICE);

  private InvoiceText() {}

  public static String format(SignedInvoice invoice) {
    return FORM.format(write(invoice));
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

  private static ByteBuffer write(SignedInvoice invoice) {
    InvoiceTerms terms = invoice.terms();
    ByteBuffer out = ByteBuffer.allocate(CheckedText.MAX_BYTES);
    CheckedText.putAsset(out, terms.asset());
    terms.payee().writeTo(out);
    terms.amount().writeTo(out);
    terms.hash().value().writeTo(out);
    out.putLong(terms.expiry().getEpochSecond()).putInt((int) terms.margin().toSeconds());
    CheckedText.putAddresses(out, terms.hubs());
    CheckedText.putSized(out, terms.memo().getBytes(StandardCharsets.UTF_8));
    CheckedText.putSized(out, terms.payeeData().toBytes());
    return out.put(invoice.signature().toBytes());
  }

  /** Reads an invoice and checks its signature, or refuses it as {@link Reason#INVALID_INVOICE}. */
  public static SignedInvoice parse(String text) {
    SignedInvoice invoice = parseStored(text);
    payeeKeyOf(invoice);
    return invoice;
  }

  /** Refuses an invoice that its payee has not signed. */
  public static PublicKey payeeKeyOf(SignedInvoice invoice) {
    return invoice
        .signature()
        .keyOf(invoice.terms().digest(), invoice.terms().payee())
        .orElseThrow(() -> FORM.invalid("is not signed by its payee"));
  }

  /** It does not check the signature. */
  public static SignedInvoice parseStored(String text) {
    return FORM.parse(text, InvoiceText::read, InvoiceText::format);
  }

  private static SignedInvoice read(ByteBuffer in) throws CharacterCodingException {
    Asset asset = CheckedText.getAsset(in);
    InvoiceTerms terms =
        new InvoiceTerms(
            Address.readFrom(in),
            asset,
            Amount.readFrom(in),
            new LockHash(Bytes32.readFrom(in)),
            BlockTimes.ofSeconds(in.getLong()),
            Duration.ofSeconds(Integer.toUnsignedLong(in.getInt())),
            CheckedText.getAddresses(in),
            CheckedText.getText(in),
            Bytes.of(CheckedText.getSized(in)));
    return new SignedInvoice(terms, new Signature(Bytes32.readFrom(in), Bytes32.readFrom(in)));
  }
}
