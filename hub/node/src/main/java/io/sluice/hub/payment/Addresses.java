package io.sluice.hub.payment;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.AddressKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.SmallPayments;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes the node's addresses and refund addresses, and reads what payers have put into their locks
 * for it. It stores nothing.
 */
public final class Addresses {
  private static final int REMEMBERED = 4_096;

  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final DataLosses losses;
  private final SealingKeyPair keys;
  private final AddressKey addressKey;

  /** A part asks again and again while it waits, and its seal is opened only once. */
  private final LRUMap<Seal, SealedPayment.Opened> opened = new LRUMap<>(0, REMEMBERED);

  private record Seal(LockHash hash, String meta) {}

  public Addresses(
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      DataLosses losses,
      SealingKeyPair keys) {
    this.local = local;
    this.chains = chains;
    this.directory = directory;
    this.losses = losses;
    this.keys = keys;
    this.addressKey = new AddressKey(keys);
  }

  public SignedInvoice create(Asset asset, String memo) {
    List<Address> hubs = hubsFor(asset);
    if (hubs.isEmpty() && !local.hub()) {
      throw Reason.NO_ROUTE.exception(
          "an address names the node's hubs for good, and it has none on this chain: open a channel first");
    }
    return SignedInvoice.sign(
        new InvoiceTerms(
            local.address(),
            asset,
            Amount.ZERO,
            addressKey.idOf(asset, memo),
            Instant.EPOCH,
            marginFor(asset),
            hubs,
            memo,
            withSealingKey(IssueTime.asPayeeData(Instant.EPOCH, /* takesParts= */ true))),
        local.signer());
  }

  /** Where the payee of the payment with this hash may send refunds. */
  RefundAddress forRefundsOf(Asset asset, LockHash payment) {
    if (!chains.assets().contains(asset)) {
      throw Reason.UNKNOWN_ASSET.exception(
          "a refund comes in the payee's asset, which this node does not carry: add it, or pay without refundable");
    }
    return new RefundAddress(
        local.address(),
        marginFor(asset),
        hubsFor(asset),
        keys.key(),
        addressKey.ticketFor(asset, payment));
  }

  Bytes withSealingKey(Bytes payeeData) {
    return InvoiceTerms.withSealingKey(payeeData, keys.key());
  }

  /**
   * What a lock asks, with all that its payer has added.
   *
   * @param derived the invoice whose terms the lock carries, if there is one
   * @param asking gives the plain question, for the invoice that was never stored, if any
   */
  InvoiceInput.Asking read(
      History.InvoiceLock lock,
      Instant now,
      @Nullable InvoiceState derived,
      Function<@Nullable InvoiceState, InvoiceInput.Asking> asking) {
    if (lock.meta().isEmpty()) {
      return asking.apply(derived);
    }
    RefundNote note = RefundNote.in(lock.meta()).orElse(null);
    if (derived != null) {
      return asking.apply(
          Optional.ofNullable(note)
              .flatMap(it -> it.openDerived(derived.invoice(), local.signer()))
              .map(derived::refundableTo)
              .orElse(derived));
    }
    SealedPayment.Opened seal = open(new Seal(lock.lock().hash(), lock.meta()));
    if (seal == null) {
      return note == null
          ? asking.apply(null)
          : new InvoiceInput.FromPayer(asking.apply(null), null, note, /* small= */ false);
    }
    SealedPayment payment = seal.payment();
    if (payment.target() == SealedPayment.Target.INVOICE) {
      return new InvoiceInput.FromPayer(asking.apply(null), payment, null, /* small= */ false);
    }
    // One from before a loss of data may have been paid, and be a hub's replay.
    if (!addressKey.gaveOut(payment)
        || !chains.assets().contains(payment.asset())
        || losses.past().lostTime().mayCover(seal.sealedAt())) {
      return asking.apply(null);
    }
    int decimals = chains.asset(payment.asset()).denomination().decimals();
    return new InvoiceInput.FromPayer(
        asking.apply(invoiceFor(seal, now)),
        null,
        null,
        SmallPayments.isSmall(payment.total(), decimals));
  }

  /** Each payment to an address has an invoice of its own. A payer cannot put its pruning off. */
  private InvoiceState invoiceFor(SealedPayment.Opened seal, Instant now) {
    SealedPayment payment = seal.payment();
    Instant sealedAt = Collections.min(List.of(seal.sealedAt(), now.plus(SealedPayment.LIFE)));
    Secret secret = payment.secret();
    InvoiceTerms terms =
        new InvoiceTerms(
            local.address(),
            payment.asset(),
            payment.total(),
            secret.hash(),
            sealedAt.plus(SealedPayment.LIFE),
            marginFor(payment.asset()),
            List.of(),
            payment.memo(),
            IssueTime.asPayeeData(local.now(), /* takesParts= */ true));
    return InvoiceState.open(SignedInvoice.sign(terms, local.signer()), secret).paidWith(payment);
  }

  private SealedPayment.@Nullable Opened open(Seal seal) {
    SealedPayment.Opened known = opened.get(seal);
    if (known != null) {
      return known;
    }
    Optional<SealedPayment.Opened> found = SealedPayment.open(keys, seal.hash(), seal.meta());
    found.ifPresent(it -> opened.put(seal, it));
    return found.orElse(null);
  }

  private Duration marginFor(Asset asset) {
    return chains.get(asset.ledger()).config().timing().margin();
  }

  private List<Address> hubsFor(Asset asset) {
    return local.hub() ? List.of() : directory.hubsOn(asset.ledger().chainId());
  }
}
