package io.sluice.protocol.stream;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.CheckedText;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;

/** Terms with their provider's signature, which spares it from storing them. */
public record StreamOffer(OfferTerms terms, Signature signature) {
  private static final CheckedText FORM =
      new CheckedText("sluiceoffer1", "offer", Reason.INVALID_OFFER);

  public static StreamOffer sign(OfferTerms terms, Signer provider) {
    return new StreamOffer(terms, provider.sign(terms.digest()));
  }

  /** Reads an offer and checks its signature, or refuses it as {@link Reason#INVALID_OFFER}. */
  public static StreamOffer parse(String text) {
    StreamOffer offer = parseStored(text);
    if (offer.signature.recoveryId(offer.terms.digest(), offer.terms.provider()).isEmpty()) {
      throw FORM.invalid("is not signed by its provider");
    }
    return offer;
  }

  /** For one whose signature was checked before it was stored. */
  public static StreamOffer parseStored(String text) {
    return FORM.parse(text, StreamOffer::read, StreamOffer::text);
  }

  public void requireCurrent(Instant now) {
    if (now.isAfter(terms.expiry())) {
      throw FORM.invalid("expired at " + terms.expiry());
    }
  }

  public String text() {
    ByteBuffer out = ByteBuffer.allocate(CheckedText.MAX_BYTES);
    terms.provider().writeTo(out);
    CheckedText.putAsset(out, terms.asset());
    terms.prices().perHour().writeTo(out);
    terms.prices().perGiB().writeTo(out);
    terms.maxUnpaid().writeTo(out);
    out.putInt((int) terms.period().toSeconds()).putLong(terms.expiry().getEpochSecond());
    CheckedText.putAddresses(out, terms.hubs());
    CheckedText.putSized(out, terms.memo().getBytes(StandardCharsets.UTF_8));
    return FORM.format(out.put(signature.toBytes()));
  }

  private static StreamOffer read(ByteBuffer in) throws CharacterCodingException {
    OfferTerms terms =
        new OfferTerms(
            Address.readFrom(in),
            CheckedText.getAsset(in),
            new Prices(Amount.readFrom(in), Amount.readFrom(in)),
            Amount.readFrom(in),
            Duration.ofSeconds(in.getInt()),
            BlockTimes.ofSeconds(in.getLong()),
            CheckedText.getAddresses(in),
            CheckedText.getText(in));
    return new StreamOffer(terms, new Signature(Bytes32.readFrom(in), Bytes32.readFrom(in)));
  }
}
