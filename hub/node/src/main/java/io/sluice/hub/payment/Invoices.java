package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.history.HistoryStore;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.HistoryMark;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.HoldTime;
import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/** Issues invoices and shows how they stand. {@link InvoiceRules} has their life. */
public final class Invoices {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);
  private static final Duration BETWEEN_PRUNING = Duration.ofSeconds(10);
  private static final Backoff WHILE_PRUNING =
      Backoff.steady(Integer.MAX_VALUE, Duration.ofMillis(10));

  private final LocalNode local;
  private final Supplier<InvoiceKey> keys;
  private final HistoryStore store;
  private final Database database;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Trust trust;
  private final Addresses addresses;
  private final TakenInvoices taken = new TakenInvoices(this::find);
  private final SecureRandom random = new SecureRandom();

  public enum Status {
    OPEN,
    PAID,
    EXPIRED,
    /** It was open or held in old data, so it may have been paid. It takes no payment. */
    UNKNOWN,
    HELD,
    CANCELLED
  }

  public record Issued(InvoiceState state, Status status) {
    public SignedInvoice invoice() {
      return state.invoice();
    }
  }

  public Invoices(
      LocalNode local,
      Supplier<InvoiceKey> keys,
      HistoryStore store,
      Database database,
      Chains chains,
      ChannelDirectory directory,
      Trust trust,
      Addresses addresses) {
    this.addresses = addresses;
    this.trust = trust;
    this.local = local;
    this.keys = keys;
    this.store = store;
    this.database = database;
    this.chains = chains;
    this.directory = directory;
  }

  /**
   * Gives the new invoice, or the earlier one with its reference.
   *
   * @param amount zero if the payer is to pick it
   * @param hold zero for one that settles at once
   */
  CompletableFuture<InvoiceState> create(
      Asset asset,
      Amount amount,
      String memo,
      Duration life,
      Duration hold,
      @Nullable String reference) {
    chains.asset(asset);
    Secret secret = new Secret(Bytes32.random(random));
    Instant now = chains.likelyNow(asset.ledger(), local.now());
    SignedInvoice invoice =
        sign(asset, amount, secret, now.plus(life), memo, HoldTime.asPayeeData(local.now(), hold));
    return store.issue(
        InvoiceState.open(invoice, secret)
            .withOrder(reference == null ? null : new InvoiceState.Order(reference, life)));
  }

  /** Completes once the command is stored, and fails if it is refused. */
  CompletableFuture<?> change(LockHash hash, InvoiceInput.Command command) {
    return store
        .change(hash, command, trust)
        .thenAccept(refusal -> refusal.ifPresent(Failure::raise));
  }

  /**
   * Makes an invoice that is stored only when it is paid. Until then {@link #get} does not know it.
   */
  public SignedInvoice derive(Asset asset, Amount amount, String memo, Duration life) {
    chains.asset(asset);
    InvoiceKey key = key();
    Instant now = chains.likelyNow(asset.ledger(), local.now());
    InvoiceKey.Carried terms = new InvoiceKey.Carried(amount, now.plus(life), memo);
    Bytes payeeData = key.seal(terms, local.now(), Bytes32.random(random));
    return sign(
        asset, amount, key.secretOf(asset, payeeData), terms.expiry(), terms.memo(), payeeData);
  }

  /** One that the node pays to itself, through this channel and no other. It is not stored yet. */
  InvoiceState forRebalance(
      Asset asset, Amount amount, ChannelRow into, String memo, Duration life) {
    Secret secret = new Secret(Bytes32.random(random));
    InvoiceTerms terms =
        new InvoiceTerms(
            local.address(),
            asset,
            amount,
            secret.hash(),
            chains.now(asset.ledger()).plus(life),
            chains.get(asset.ledger()).config().timing().margin(),
            List.of(into.counterparty()),
            memo,
            IssueTime.asPayeeData(local.now(), /* takesParts= */ false));
    return InvoiceState.forRebalance(SignedInvoice.sign(terms, local.signer()), secret, into.id());
  }

  /** Whether its lock has paid, or does so in time. One that is only secured has not. */
  CompletableFuture<Boolean> isSettled(LockHash hash, Duration patience) {
    return local
        .scheduler()
        .poll(
            Backoff.steady((int) patience.dividedBy(BETWEEN_LOOKS) + 1, BETWEEN_LOOKS),
            () -> find(hash).thenApply(InvoiceState::stage),
            stage -> stage != InvoiceState.Stage.TAKEN)
        .thenApply(stage -> stage == InvoiceState.Stage.PAID);
  }

  public CompletableFuture<Boolean> isPaid(LockHash hash, Channels channels) {
    return database
        .read(query(hash))
        .thenCompose(
            found ->
                found
                    .map(
                        state ->
                            statusOf(state, channels).thenApply(status -> status == Status.PAID))
                    .orElse(CompletableFuture.completedFuture(false)));
  }

  public CompletableFuture<Issued> get(LockHash hash, Channels channels) {
    return find(hash).thenCompose(state -> show(state, channels));
  }

  CompletableFuture<Issued> show(InvoiceState state, Channels channels) {
    return statusOf(state, channels).thenApply(status -> new Issued(state, status));
  }

  /** Deletes unpaid invoices so many seconds after their expiry, until the result is closed. */
  public Cancellable pruneAfter(LongSupplier keepSeconds) {
    return local
        .scheduler()
        .repeat(
            "pruning invoices",
            BETWEEN_PRUNING,
            () -> prune(local.now().minusSeconds(keepSeconds.getAsLong())));
  }

  public Addresses addresses() {
    return addresses;
  }

  public InvoiceKey key() {
    return keys.get();
  }

  /** Ask for it before the read or write in which it runs. */
  HandleCallback<Optional<InvoiceState>, RuntimeException> query(LockHash hash) {
    var stored = store.index().invoice(hash);
    return handle ->
        stored
            .withHandle(handle)
            .map(
                row ->
                    row.position() <= HistoryMark.LOST_INVOICES.get(handle)
                        ? row.value().afterLoss()
                        : row.value());
  }

  CompletableFuture<List<Optional<Outcome>>> claim(
      ChannelState channel, List<History.InvoiceLock> locks) {
    LedgerId ledger = channel.params().ledger();
    ChainView view = chains.get(ledger).view();
    if (!view.fresh()) {
      // The channel asks again.
      return CompletableFuture.completedFuture(Collections.nCopies(locks.size(), Optional.empty()));
    }
    Timing timing = chains.get(ledger).config().timing();
    List<InvoiceInput.Asking> claims = new ArrayList<>();
    for (History.InvoiceLock asking : locks) {
      Lock lock = asking.lock();
      claims.add(
          addresses.read(
              asking,
              view.headTime(),
              derivedFrom(new Asset(ledger, lock.asset()), lock.hash(), asking.payeeData())
                  .orElse(null),
              unstored -> InvoiceInput.of(channel, lock, asking.meta(), view, timing, unstored)));
    }
    return store.claim(channel, claims, view.hasGas() ? Trust.NOT_NEEDED : trust);
  }

  /** An idle node only reads. */
  private CompletableFuture<Boolean> prune(Instant expiredBefore) {
    return database
        .read(store.index().hasInvoicesToPrune(expiredBefore))
        .thenCompose(
            any ->
                any
                    ? local
                        .scheduler()
                        .poll(
                            WHILE_PRUNING, () -> store.pruneInvoices(expiredBefore), more -> !more)
                    : CompletableFuture.completedFuture(false));
  }

  private CompletableFuture<Status> statusOf(InvoiceState state, Channels channels) {
    return storedStatusOf(state)
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> taken.statusOf(state, channels).thenApply(status -> shown(state, status)));
  }

  /** Empty if only the channels of its locks can tell. */
  Optional<Status> storedStatusOf(InvoiceState state) {
    SignedInvoice invoice = state.invoice();
    return switch (state.stage()) {
      case OPEN ->
          Optional.of(
              invoice.hasExpired(chains.get(invoice.terms().asset().ledger()).view().headTime())
                  ? Status.EXPIRED
                  : Status.OPEN);
      case UNKNOWN -> Optional.of(Status.UNKNOWN);
      case HELD -> Optional.of(Status.HELD);
      case CANCELLED -> Optional.of(Status.CANCELLED);
      case TAKEN -> Optional.empty();
      case PAID -> Optional.of(Status.PAID);
      case LAPSED -> Optional.of(shown(state, Status.EXPIRED));
    };
  }

  /** Once an invoice has been held, it stays so until it is paid or cancelled. */
  private static Status shown(InvoiceState taken, Status ofLocks) {
    if (!taken.invoice().terms().isHold()) {
      return ofLocks;
    }
    return switch (ofLocks) {
      case OPEN -> Status.HELD;
      case EXPIRED -> Status.CANCELLED;
      default -> ofLocks;
    };
  }

  private SignedInvoice sign(
      Asset asset, Amount amount, Secret secret, Instant expiry, String memo, Bytes payeeData) {
    return SignedInvoice.sign(
        new InvoiceTerms(
            local.address(),
            asset,
            amount,
            secret.hash(),
            expiry,
            HoldTime.marginFor(
                HoldTime.in(payeeData), chains.get(asset.ledger()).config().timing()),
            local.hub() ? List.of() : directory.hubsOn(asset.ledger().chainId()),
            memo,
            amount.isZero() ? addresses.withSealingKey(payeeData) : payeeData),
        local.signer());
  }

  private Optional<InvoiceState> derivedFrom(Asset asset, LockHash hash, Bytes payeeData) {
    InvoiceKey key = key();
    return key.open(asset, hash, payeeData)
        .map(
            terms -> {
              Secret secret = key.secretOf(asset, payeeData);
              return InvoiceState.open(
                  sign(asset, terms.amount(), secret, terms.expiry(), terms.memo(), payeeData),
                  secret);
            });
  }

  CompletableFuture<InvoiceState> find(LockHash hash) {
    return database
        .read(query(hash))
        .thenApply(
            found ->
                found.orElseThrow(
                    () ->
                        Reason.UNKNOWN_INVOICE.exception(
                            "the node has no invoice with the hash " + hash)));
  }

  /**
   * A hub is paid by its own peers, and does not publish who they are. Funded channels come first,
   * since any stranger can open empty ones.
   */
  public List<Address> hubsOn(LedgerId ledger) {
    return local.hub()
        ? List.of()
        : directory.hubsOn(ledger.chainId()).stream().distinct().toList();
  }
}
