package io.sluice.hub.payout;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.payout.PayoutRule;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Withdraws earnings to the beneficiary when the settings say so, and before a close. */
public final class Payouts implements AutoCloseable {
  /** A counterparty can keep a channel exhausted, and a failed payout may cost gas. */
  static final Duration PAUSE = Duration.ofMinutes(10);

  private static final Logger LOG = LoggerFactory.getLogger(Payouts.class);

  /**
   * All channels are looked at this often, since the price of gas changes with no event in any of
   * them.
   */
  private static final Duration BETWEEN_REVIEWS = Duration.ofMinutes(1);

  /** After this a close goes ahead, and leaves the earnings to a sweep. */
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(20);

  private static final CompletableFuture<Optional<String>> NO_ALARM =
      completedFuture(Optional.empty());
  private static final CompletableFuture<Void> DONE = completedFuture(null);

  private final Database database;
  private final Channels channels;
  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final Planner planner;
  private final Payments payments;
  private final Sweeps sweeps;
  private final Set<ChannelId> changed = ConcurrentHashMap.newKeySet();
  private final Map<ChannelId, CompletableFuture<Void>> closing = new ConcurrentHashMap<>();
  private final Map<ChannelId, List<String>> alarms = new ConcurrentHashMap<>();
  private final AtomicBoolean someEnded = new AtomicBoolean();
  private final Map<ChannelAsset, Latest> latest = new HashMap<>();
  private final Cancellable ticker;
  private Instant reviewedAt = Instant.EPOCH;
  private long reviewedSettings;

  private record ChannelAsset(ChannelId channel, Address token) {}

  /**
   * A payout that was started less than {@link #PAUSE} ago. If the settled total has not moved
   * since, it has failed.
   */
  private record Latest(Instant at, BigInteger settledBefore) {}

  /** Earnings that the settings say should go out now. */
  private record Due(IncomeTable.Row earned, Amount amount, Address beneficiary, Instant at) {}

  public Payouts(
      LocalNode local,
      Chains chains,
      Settings settings,
      Database database,
      Channels channels,
      Planner planner,
      Payments payments) {
    this.database = database;
    this.channels = channels;
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.planner = planner;
    this.payments = payments;
    this.sweeps = new Sweeps(database, local, chains, channels.directory(), settings);
    channels
        .directory()
        .observe(
            state -> {
              if (isOn()) {
                changed.add(state.id());
              }
              if (state.onChain().concluded()) {
                someEnded.set(true);
              }
            });
    this.ticker = local.scheduler().repeat("paying out", Duration.ofSeconds(1), this::onTick);
  }

  /** Completes once the channel has taken the payouts that are worth their fee. It never fails. */
  public CompletableFuture<Void> beforeClose(ChannelId id) {
    if (!isOn() || channels.directory().find(id).isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    return local
        .scheduler()
        .completeAfter(
            CLOSE_PATIENCE, closing.computeIfAbsent(id, first -> new CompletableFuture<>()).copy())
        .whenComplete((begun, error) -> closing.remove(id));
  }

  /** Why earnings that are due wait for the operator. */
  public List<String> alarms() {
    return Stream.concat(alarms.values().stream().flatMap(List::stream), sweeps.alarms().stream())
        .distinct()
        .toList();
  }

  @Override
  public void close() {
    ticker.close();
  }

  private boolean isOn() {
    return settings.isSetAnywhere(Setting.BENEFICIARY);
  }

  /** One payout is decided at a time, so that no earnings go out twice. */
  private CompletableFuture<?> onTick() {
    Instant now = local.now();
    long version = settings.version();
    boolean review = version != reviewedSettings || now.isAfter(reviewedAt.plus(BETWEEN_REVIEWS));
    return (review ? reviewAll(now, version) : DONE)
        .thenCompose(
            reviewed ->
                local
                    .scheduler()
                    .inTurn(
                        List.copyOf(closing.entrySet()),
                        close ->
                            payOut(close.getKey(), true, now)
                                .whenComplete((done, error) -> close.getValue().complete(null))))
        .thenCompose(begun -> someEnded.getAndSet(false) || review ? sweeps.advance() : DONE)
        .thenCompose(
            swept ->
                local
                    .scheduler()
                    .inTurn(
                        List.copyOf(changed),
                        id -> {
                          changed.remove(id);
                          return payOut(id, false, now);
                        }));
  }

  /** Marks every channel with unsettled earnings as changed. New settings end all pauses. */
  private CompletableFuture<Void> reviewAll(Instant now, long version) {
    latest
        .values()
        .removeIf(one -> version != reviewedSettings || now.isAfter(one.at().plus(PAUSE)));
    changed.addAll(alarms.keySet());
    return (isOn()
            ? database.read(IncomeTable::unsettledChannels).thenAccept(changed::addAll)
            : DONE)
        .thenRun(
            () -> {
              reviewedAt = now;
              reviewedSettings = version;
            });
  }

  private CompletableFuture<Void> payOut(ChannelId id, boolean closes, Instant now) {
    ChannelDirectory.Entry entry = channels.directory().get(id);
    if (!entry.mayBeOpen() || !local.isConnected(entry.row().counterparty())) {
      alarms.remove(id);
      return DONE;
    }
    Chain chain = chains.get(entry.row().chainId());
    List<String> found = new ArrayList<>();
    // In this order: a withdrawal ends in the same write that settles its earnings.
    boolean withdrawing = payments.isWithdrawing(id);
    return database
        .read(handle -> withdrawing ? List.<IncomeTable.Row>of() : IncomeTable.of(handle, id))
        .thenCompose(
            rows ->
                local
                    .scheduler()
                    .inTurn(
                        rows,
                        earned ->
                            chain
                                .config()
                                .asset(earned.token())
                                .map(
                                    asset ->
                                        consider(
                                            earned,
                                            new PayoutTerms(settings, chain, asset, id),
                                            closes,
                                            now))
                                .orElse(NO_ALARM)
                                .thenAccept(alarm -> alarm.ifPresent(found::add))))
        .thenRun(() -> alarms.compute(id, (same, before) -> found.isEmpty() ? null : found));
  }

  /** Gives the alarm, if a payout is due and it takes the operator to move it on. */
  private CompletableFuture<Optional<String>> consider(
      IncomeTable.Row earned, PayoutTerms terms, boolean closes, Instant now) {
    Address token = earned.token();
    Address beneficiary = terms.beneficiary().orElse(null);
    Latest last = closes ? null : latest.get(new ChannelAsset(earned.channel(), token));
    if (earned.unsettled().isZero()
        || beneficiary == null
        || !terms.chain().view().fresh()
        || (last != null && last.settledBefore().equals(earned.settled()))) {
      return NO_ALARM;
    }
    return channels
        .summarised(earned.channel())
        .thenCompose(
            channel -> {
              Amount unsettled =
                  Collections.min(List.of(earned.unsettled(), channel.available(token)));
              boolean due =
                  closes
                      || terms
                          .rule()
                          .cause(unsettled, channel.available(token), channel.theirs(token))
                          .filter(cause -> cause == PayoutRule.Cause.THRESHOLD || last == null)
                          .isPresent();
              return due
                  ? payIfWorthIt(new Due(earned, unsettled, beneficiary, now), terms)
                  : NO_ALARM;
            });
  }

  private CompletableFuture<Optional<String>> payIfWorthIt(Due due, PayoutTerms terms) {
    Amount hubFee = terms.chain().view().hasGas() ? null : terms.hubFee();
    Optional<Amount> cost = hubFee == null ? terms.costOf(GasUse::withdrawal) : Optional.of(hubFee);
    if (cost.isEmpty()) {
      return completedFuture(Optional.of(terms.waitsForPrice()));
    }
    return terms.rule().accepts(cost.get(), due.amount())
        ? payIfTaken(due, terms, hubFee)
        : NO_ALARM;
  }

  private CompletableFuture<Optional<String>> payIfTaken(
      Due due, PayoutTerms terms, @Nullable Amount hubFee) {
    Chain chain = terms.chain();
    ChannelAsset source = new ChannelAsset(due.earned().channel(), due.earned().token());
    return (chain.config().canPay(due.beneficiary())
            ? chain.isRefused(source.token(), due.amount(), due.beneficiary())
            : completedFuture(true))
        .thenCompose(
            refused -> {
              if (refused) {
                return completedFuture(Optional.of(terms.waitsForBeneficiary(due.beneficiary())));
              }
              latest.put(source, new Latest(due.at(), due.earned().settled()));
              return withdraw(source, due.amount(), hubFee, due.beneficiary())
                  .thenCompose(started -> NO_ALARM);
            });
  }

  /** With a fee, which comes out of the earnings, the hub submits it. */
  private CompletableFuture<?> withdraw(
      ChannelAsset source, Amount unsettled, @Nullable Amount hubFee, Address beneficiary) {
    Input.Withdraw command =
        new Input.Withdraw(
            OwnPayment.PAYOUT.newId(),
            source.token(),
            hubFee == null ? unsettled : unsettled.minus(hubFee),
            beneficiary,
            hubFee);
    LOG.info(
        "Paying out {} of {} from channel {} to {}",
        command.amount(),
        source.token(),
        source.channel(),
        beneficiary);
    return payments.start(planner.withdrawal(source.channel(), command));
  }
}
