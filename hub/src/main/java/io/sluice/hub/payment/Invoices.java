package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceRow;
import io.sluice.persistence.history.InvoiceTable;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.Invoice;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Issues invoices, and gives each one's secret to a single lock. */
public final class Invoices {
  private final Signer signer;
  private final boolean hub;
  private final Database database;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final SecureRandom random = new SecureRandom();

  public enum Status {
    OPEN,
    PAID,
    EXPIRED
  }

  public record Issued(Invoice invoice, Status status) {}

  public Invoices(
      Signer signer, boolean hub, Database database, Chains chains, ChannelDirectory directory) {
    this.signer = signer;
    this.hub = hub;
    this.database = database;
    this.chains = chains;
    this.directory = directory;
  }

  public CompletableFuture<Issued> create(Asset asset, Amount amount, String memo, Duration life) {
    chains.asset(asset);
    Secret secret = new Secret(Bytes32.random(random));
    InvoiceTerms terms =
        new InvoiceTerms(
            signer.address(),
            asset,
            amount,
            secret.hash(),
            chains.now(asset.ledger()).plus(life),
            chains.get(asset.ledger()).config().timing().margin(),
            hubsOn(asset.ledger()),
            memo,
            Bytes.EMPTY);
    Invoice invoice = Invoice.sign(terms, signer);
    InvoiceRow row = new InvoiceRow(InvoiceText.format(invoice), secret, null, false);
    return database
        .write(handle -> InvoiceTable.insert(handle, row))
        .thenApply(stored -> new Issued(invoice, Status.OPEN));
  }

  public CompletableFuture<Issued> get(LockHash hash) {
    return database
        .read(handle -> InvoiceTable.find(handle, hash))
        .thenApply(
            found ->
                issued(
                    found.orElseThrow(
                        () ->
                            Reason.UNKNOWN_INVOICE.exception(
                                "the node has no invoice with the hash " + hash))));
  }

  CompletableFuture<Outcome> claim(ChannelState channel, Lock lock) {
    LedgerId ledger = channel.params().ledger();
    TransferId id = TransferId.of(channel.id(), channel.counterparty(), lock.id());
    Instant now = chains.get(ledger).view().headTime();
    return database.write(
        handle -> {
          InvoiceRow row = InvoiceTable.find(handle, lock.hash()).orElse(null);
          if (row == null) {
            return new Outcome.Failed(
                Reason.UNKNOWN_INVOICE.because("the payee has no such invoice"));
          }
          if (row.claimedBy() != null && !row.claimedBy().equals(id)) {
            return new Outcome.Failed(
                Reason.INVOICE_ALREADY_PAID.because(
                    "another payment has had this invoice's secret"));
          }
          if (row.claimedBy() == null) {
            Optional<Failure> fault = row.invoice().faultOf(ledger, lock, now);
            if (fault.isPresent()) {
              return new Outcome.Failed(fault.get());
            }
            InvoiceTable.claim(handle, lock.hash(), id);
          }
          return new Outcome.Revealed(row.secret());
        });
  }

  private Issued issued(InvoiceRow row) {
    Invoice invoice = row.invoice();
    if (row.claimedBy() != null) {
      return new Issued(invoice, row.lapsed() ? Status.EXPIRED : Status.PAID);
    }
    return new Issued(
        invoice,
        invoice.hasExpired(chains.get(invoice.terms().asset().ledger()).view().headTime())
            ? Status.EXPIRED
            : Status.OPEN);
  }

  /** A hub is paid by its own peers, and does not publish who they are. */
  private List<Address> hubsOn(LedgerId ledger) {
    return hub
        ? List.of()
        : directory.all().stream()
            .filter(entry -> entry.mayBeOpen() && entry.row().chainId() == ledger.chainId())
            .map(entry -> entry.row().counterparty())
            .distinct()
            .sorted()
            .limit(InvoiceTerms.MAX_HUBS)
            .toList();
  }
}
