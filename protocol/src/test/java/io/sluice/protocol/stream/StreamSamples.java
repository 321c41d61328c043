package io.sluice.protocol.stream;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;

/**
 * Streams at 10 units a second and one unit a KiB, with a limit of 1,000 and a period of 20
 * seconds.
 */
final class StreamSamples {
  static final PrivateKey PROVIDER = PrivateKey.random(new Random(1));
  static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);
  static final long KIB = 1024;
  static final long LEEWAY = 10 * KIB;
  static final StreamOffer OFFER =
      StreamOffer.sign(
          new OfferTerms(
              PROVIDER.address(),
              ASSET,
              new Prices(Amount.of(36_000), Amount.of(1 << 20)),
              Amount.of(1_000),
              Duration.ofSeconds(20),
              NOW,
              List.of(Address.ZERO),
              "films 🎞"),
          PROVIDER);

  private StreamSamples() {}

  static StreamState stream(SpendLimits limits, long seconds, long bytes) {
    return StreamState.opened(
            new Agreement(
                new StreamId(Bytes32.ZERO),
                OFFER,
                new Contact(Address.ZERO, Address.ZERO),
                null,
                NOW,
                limits),
            Amount.MAX)
        .withCounted(new Usage(seconds, bytes));
  }

  static Bill bill(long seconds, long bytes, long total, long asked) {
    return new Bill(
        new Usage(seconds, bytes), Amount.of(total), invoice(PROVIDER, ASSET, asked), false);
  }

  static SignedInvoice invoice(Signer payee, Asset asset, long amount) {
    return SignedInvoice.sign(
        new InvoiceTerms(
            payee.address(),
            asset,
            Amount.of(amount),
            new LockHash(Bytes32.ZERO),
            NOW,
            Duration.ZERO,
            List.of(),
            "",
            Bytes.EMPTY),
        payee);
  }
}
