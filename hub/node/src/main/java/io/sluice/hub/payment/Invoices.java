package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceRow;
import io.sluice.persistence.history.InvoiceTable;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Issues invoices, and gives each one's secret to a single lock. */
public final class Invoices {
  /**
   * How long a caller waits for a lock whose secret is out to be settled. Mostly it is in a moment.
   */
  private static final Duration SETTLING_PATIENCE = Duration.ofSeconds(2);

  private final Signer signer;
  private final Supplier<InvoiceKey> keys;
  private final boolean hub;
  private final Database database;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Clock clock;
  private final Set<LockHash> awaited = ConcurrentHashMap.newKeySet();
  private final SecureRandom random = new SecureRandom();

  public enum Status {
    OPEN,
    PAID,
    EXPIRED,
    /** It was open in old data, so it may have been paid. It takes no payment. */
    UNKNOWN
  }

  public record Issued(SignedInvoice invoice, Status status) {}

  public Invoices(
      Signer signer,
      Supplier<InvoiceKey> keys,
      boolean hub,
      Database database,
      Chains chains,
      ChannelDirectory directory,
      Clock clock) {
    this.signer = signer;
    this.keys = keys;
    this.hub = hub;
    this.database = database;
    this.chains = chains;
    this.directory = directory;
    this.clock = clock;
  }

  public CompletableFuture<Issued> create(Asset asset, Amount amount, String memo, Duration life) {
    chains.asset(asset);
    Secret secret = new Secret(Bytes32.random(random));
    Instant now = chains.now(asset.ledger());
    SignedInvoice invoice =
        sign(asset, amount, secret, now.plus(life), memo, IssueTime.asPayeeData(clock.instant()));
    InvoiceRow row = InvoiceRow.open(InvoiceText.format(invoice), secret);
    return database
        .write(handle -> InvoiceTable.insert(handle, row))
        .thenApply(stored -> new Issued(invoice, Status.OPEN));
  }

  /**
   * Makes an invoice that is stored only when it is paid. Until then {@link #get} does not know it.
   */
  public SignedInvoice derive(Asset asset, Amount amount, String memo, Duration life) {
    chains.asset(asset);
    InvoiceKey key = key();
    Instant now = chains.now(asset.ledger());
    InvoiceKey.Carried terms = new InvoiceKey.Carried(amount, now.plus(life), memo);
    Bytes payeeData = key.seal(terms, clock.instant(), Bytes32.random(random));
    return sign(
        asset, amount, key.secretOf(asset, payeeData), terms.expiry(), terms.memo(), payeeData);
  }

  public CompletableFuture<Boolean> isPaid(LockHash hash, Channels channels) {
    return database
        .read(handle -> InvoiceTable.find(handle, hash))
        .thenCompose(
            row ->
                row.isEmpty()
                    ? CompletableFuture.completedFuture(false)
                    : get(hash, channels).thenApply(issued -> issued.status() == Status.PAID));
  }

  /**
   * The row says which lock may have the secret. Only that lock's channel knows whether it took it.
   */
  public CompletableFuture<Issued> get(LockHash hash, Channels channels) {
    return find(hash)
        .thenCompose(
            row -> {
              InvoiceRow.Claimant claimant = row.claimedBy();
              if (claimant == null || row.lapsed()) {
                return CompletableFuture.completedFuture(
                    new Issued(row.invoice(), unpaidStatus(row)));
              }
              return stateOnceSettled(channels, claimant.channel(), hash)
                  .thenCompose(
                      channel ->
                          statusIn(channel, hash, claimant.lock())
                              .map(CompletableFuture::completedFuture)
                              // The lock has ended and the history has its outcome, perhaps since
                              // the first read.
                              .orElseGet(
                                  () ->
                                      find(hash)
                                          .thenApply(
                                              ended ->
                                                  ended.lapsed() ? Status.EXPIRED : Status.PAID)))
                  .thenApply(status -> new Issued(row.invoice(), status));
            });
  }

  InvoiceKey key() {
    return keys.get();
  }

  CompletableFuture<Outcome> claim(ChannelState channel, Lock lock, Bytes payeeData, Instant now) {
    LedgerId ledger = channel.params().ledger();
    InvoiceRow.Claimant id = new InvoiceRow.Claimant(channel.id(), idOf(channel, lock));
    ChainView view = chains.get(ledger).view();
    if (!view.fresh()) {
      return CompletableFuture.failedFuture(
          Reason.CHAIN_STALE.exception("the channel will ask again"));
    }
    boolean inTime = chains.get(ledger).config().timing().canSecure(lock.expiry(), view);
    Optional<InvoiceRow> derived =
        derivedFrom(new Asset(ledger, lock.asset()), lock.hash(), payeeData);
    return database.write(
        handle -> {
          Optional<InvoiceRow> stored = InvoiceTable.find(handle, lock.hash());
          InvoiceRow row = stored.or(() -> derived).orElse(null);
          if (row == null) {
            return new Outcome.Failed(
                Reason.UNKNOWN_INVOICE.because("the payee has no such invoice"));
          }
          if (row.historyLost()) {
            return new Outcome.Failed(
                Reason.INVOICE_ALREADY_PAID.because(
                    "the payee has lost data, and this invoice may be paid: ask it for a new one"));
          }
          if (row.claimedBy() != null && !row.claimedBy().equals(id)) {
            return new Outcome.Failed(
                Reason.INVOICE_ALREADY_PAID.because(
                    "another payment has had this invoice's secret"));
          }
          if (row.claimedBy() == null) {
            Optional<Failure> fault =
                inTime
                    ? row.invoice().faultOf(ledger, lock, view.headTime())
                    : Optional.of(
                        Reason.EXPIRY_TOO_SOON.because(
                            "the payee could no longer secure the lock"));
            if (fault.isPresent()) {
              return new Outcome.Failed(fault.get());
            }
            if (stored.isEmpty()) {
              InvoiceTable.insert(handle, row);
            }
            InvoiceTable.claim(handle, lock.hash(), id);
            LockNote note = new LockNote(LockNote.Purpose.INVOICE, List.of(), Bytes.EMPTY, "");
            new EventWriter(handle, now)
                .add(
                    Receipts.paymentBy(
                        channel,
                        lock,
                        note,
                        row.invoice().terms().memo(),
                        PaymentRecord.Result.PENDING,
                        now));
          }
          return new Outcome.Revealed(row.secret());
        });
  }

  private SignedInvoice sign(
      Asset asset, Amount amount, Secret secret, Instant expiry, String memo, Bytes payeeData) {
    return SignedInvoice.sign(
        new InvoiceTerms(
            signer.address(),
            asset,
            amount,
            secret.hash(),
            expiry,
            chains.get(asset.ledger()).config().timing().margin(),
            hubsOn(asset.ledger()),
            memo,
            payeeData),
        signer);
  }

  private Optional<InvoiceRow> derivedFrom(Asset asset, LockHash hash, Bytes payeeData) {
    InvoiceKey key = key();
    return key.open(asset, hash, payeeData)
        .map(
            terms -> {
              Secret secret = key.secretOf(asset, payeeData);
              return InvoiceRow.open(
                  InvoiceText.format(
                      sign(asset, terms.amount(), secret, terms.expiry(), terms.memo(), payeeData)),
                  secret);
            });
  }

  private CompletableFuture<InvoiceRow> find(LockHash hash) {
    return database
        .read(handle -> InvoiceTable.find(handle, hash))
        .thenApply(
            found ->
                found.orElseThrow(
                    () ->
                        Reason.UNKNOWN_INVOICE.exception(
                            "the node has no invoice with the hash " + hash)));
  }

  private Status unpaidStatus(InvoiceRow row) {
    if (row.historyLost()) {
      return Status.UNKNOWN;
    }
    SignedInvoice invoice = row.invoice();
    Instant now = chains.get(invoice.terms().asset().ledger()).view().headTime();
    return row.lapsed() || invoice.hasExpired(now) ? Status.EXPIRED : Status.OPEN;
  }

  /** Empty once the channel has nothing more to say of the lock. */
  static Optional<Status> statusIn(ChannelState channel, LockHash hash, TransferId lock) {
    Predicate<Lock> isIt = other -> other.hash().equals(hash) && idOf(channel, other).equals(lock);
    for (IncomingLock incoming : channel.incoming().locks().values()) {
      if (isIt.test(incoming.lock())) {
        return Optional.of(statusOf(incoming));
      }
    }
    for (Report report : channel.reports().waiting().values()) {
      if (report instanceof Report.LockEnded ended && isIt.test(ended.lock())) {
        return Optional.of(ended.failure() == null ? Status.PAID : Status.EXPIRED);
      }
    }
    return Optional.empty();
  }

  /** A payer that has the secret may still settle, even after the lock's expiry. */
  private static Status statusOf(IncomingLock incoming) {
    if (incoming.handling() instanceof Handling.Claimed) {
      return Status.PAID;
    }
    return incoming.handling() instanceof Handling.Failed && incoming.secret() == null
        ? Status.EXPIRED
        : Status.OPEN;
  }

  /** Only one caller waits for a lock, so that repeating its proof holds up nobody else. */
  private CompletableFuture<ChannelState> stateOnceSettled(
      Channels channels, ChannelId id, LockHash hash) {
    return channels
        .state(id)
        .thenCompose(
            now ->
                isSettling(now, hash) && awaited.add(hash)
                    ? channels
                        .await(id, later -> !isSettling(later, hash), SETTLING_PATIENCE)
                        .whenComplete((state, error) -> awaited.remove(hash))
                    : CompletableFuture.completedFuture(now));
  }

  private static boolean isSettling(ChannelState channel, LockHash hash) {
    return channel.incoming().locks().values().stream()
        .anyMatch(
            incoming ->
                incoming.handling() instanceof Handling.Asked
                    && incoming.lock().hash().equals(hash));
  }

  private static TransferId idOf(ChannelState channel, Lock lock) {
    return TransferId.of(channel.id(), channel.counterparty(), lock.id());
  }

  /**
   * A hub is paid by its own peers, and does not publish who they are. Funded channels come first,
   * since any stranger can open empty ones.
   */
  public List<Address> hubsOn(LedgerId ledger) {
    return hub ? List.of() : directory.hubsOn(ledger.chainId());
  }
}
