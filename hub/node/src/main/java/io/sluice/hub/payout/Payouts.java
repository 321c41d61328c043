package io.sluice.hub.payout;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.gasless.HubFees;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payout.PayoutRule;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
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

  /** So soon after a start, a missing connection is no news. */
  private static final Duration TIME_TO_CONNECT = Duration.ofSeconds(30);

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
  private final HubFees fees;
  private final Sweeps sweeps;
  private final Set<ChannelId> changed = ConcurrentHashMap.newKeySet();
  private final Map<ChannelId, CompletableFuture<Void>> closing = new ConcurrentHashMap<>();
  private final PayoutWaits waits = new PayoutWaits();
  private final Set<ChannelId> away = new HashSet<>();
  private final Map<ChannelId, Instant> withdrawingSince = new HashMap<>();

  /** The hubs' answers since the last review, so that no payment makes the node ask again. */
  private final Map<ChannelAsset, CompletableFuture<Amount>> namedFees = new HashMap<>();

  private final Instant startedAt;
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
  private record Latest(
      Instant at, BigInteger settledBefore, CompletableFuture<Optional<Failure>> failure) {}

  /** Earnings that the settings say should go out now. */
  private record Due(IncomeTable.Row earned, Amount amount, Address beneficiary, Instant at) {
    ChannelAsset source() {
      return new ChannelAsset(earned.channel(), earned.token());
    }
  }

  public Payouts(
      LocalNode local,
      Chains chains,
      Settings settings,
      Database database,
      Channels channels,
      Planner planner,
      Payments payments,
      HubFees fees) {
    this.fees = fees;
    this.startedAt = local.now();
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

  /** Why the payout of what was earned through this party waits, if it is due. */
  public Optional<String> whyWaiting(Address counterparty, long chainId, Address token) {
    return channels.directory().with(counterparty).stream()
        .filter(entry -> entry.row().chainId() == chainId)
        .flatMap(
            entry ->
                waits
                    .of(entry.row().id(), token)
                    .or(() -> sweeps.whyWaiting(entry.row().id(), token))
                    .stream())
        .findFirst();
  }

  /** Why earnings that are due have not gone out. */
  public List<String> alarms() {
    return Stream.concat(waits.alarms().stream(), sweeps.alarms().stream()).distinct().toList();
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
    away.stream()
        .filter(id -> local.isConnected(channels.directory().get(id).row().counterparty()))
        .forEach(changed::add);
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
    changed.addAll(waits.channels());
    namedFees.clear();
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
    away.remove(id);
    // In this order: a withdrawal ends in the same write that settles its earnings.
    if (payments.isWithdrawing(id)) {
      withdrawingSince.putIfAbsent(id, now);
    } else {
      withdrawingSince.remove(id);
    }
    if (!entry.mayBeOpen()) {
      waits.set(id, Map.of());
      return DONE;
    }
    Chain chain = chains.get(entry.row().chainId());
    Map<Address, String> found = new ConcurrentHashMap<>();
    return database
        .read(handle -> IncomeTable.of(handle, id))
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
                                .thenAccept(
                                    why -> why.ifPresent(text -> found.put(earned.token(), text)))))
        .thenRun(() -> waits.set(id, found));
  }

  /** Starts a payout that is due, or gives the reason why it waits. */
  private CompletableFuture<Optional<String>> consider(
      IncomeTable.Row earned, PayoutTerms terms, boolean closes, Instant now) {
    Address token = earned.token();
    Address beneficiary = terms.beneficiary().orElse(null);
    if (earned.unsettled().isZero() || beneficiary == null || !terms.chain().view().fresh()) {
      return NO_ALARM;
    }
    ChannelDirectory.Entry entry = channels.directory().get(earned.channel());
    Instant withdrawing = withdrawingSince.get(earned.channel());
    if (withdrawing != null) {
      return waitsIf(now.isAfter(withdrawing.plus(PAUSE)), terms.waitsForWithdrawal());
    }
    boolean connected = local.isConnected(entry.row().counterparty());
    if (!connected) {
      away.add(earned.channel());
      // Most of a hub's peers are away, and their channels stay out of memory.
      if (local.hub() && !terms.rule().passesThreshold(earned.unsettled())) {
        return NO_ALARM;
      }
    }
    Latest last = closes ? null : latest.get(new ChannelAsset(earned.channel(), token));
    if (connected && last != null && last.settledBefore().equals(earned.settled())) {
      return completedFuture(last.failure().getNow(Optional.empty()).map(terms::waitsAfter));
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
              if (!connected) {
                return waitsIf(
                    due && now.isAfter(startedAt.plus(TIME_TO_CONNECT)),
                    terms.waitsForConnection());
              }
              return due ? price(new Due(earned, unsettled, beneficiary, now), terms) : NO_ALARM;
            });
  }

  private CompletableFuture<Optional<String>> price(Due due, PayoutTerms terms) {
    if (terms.chain().view().hasGas()) {
      return terms
          .costOf(GasUse::withdrawal)
          .map(cost -> payIfWorthIt(due, terms, cost, null))
          .orElseGet(() -> completedFuture(Optional.of(terms.waitsForPrice())));
    }
    CompletableFuture<Amount> fee =
        terms
            .offeredFee()
            .map(CompletableFuture::completedFuture)
            .orElseGet(() -> namedFees.computeIfAbsent(due.source(), this::askFee));
    return fee.handle((named, error) -> Optional.ofNullable(error).map(terms::waitsForHubFee))
        .thenCompose(
            why ->
                why.isPresent()
                    ? completedFuture(why)
                    : fee.thenCompose(named -> payIfWorthIt(due, terms, named, named)));
  }

  private CompletableFuture<Amount> askFee(ChannelAsset source) {
    return channels
        .state(source.channel())
        .thenCompose(
            channel -> fees.ask(channel, source.token(), GaslessMessage.Service.WITHDRAWAL, false));
  }

  private CompletableFuture<Optional<String>> payIfWorthIt(
      Due due, PayoutTerms terms, Amount cost, @Nullable Amount hubFee) {
    if (!terms.rule().accepts(cost, due.amount())) {
      // A hub's side of a payer's channel fills up as a matter of course.
      return waitsIf(
          !local.hub() || terms.rule().passesThreshold(due.amount()),
          terms.waitsForLargerSum(cost, due.amount()));
    }
    Chain chain = terms.chain();
    return (chain.config().canPay(due.beneficiary())
            ? chain.isRefused(due.earned().token(), due.amount(), due.beneficiary())
            : completedFuture(true))
        .thenCompose(
            refused ->
                refused
                    ? completedFuture(Optional.of(terms.waitsForBeneficiary(due.beneficiary())))
                    : withdraw(due, hubFee).thenCompose(started -> NO_ALARM));
  }

  /** With a fee, which comes out of the earnings, the hub submits it. */
  private CompletableFuture<?> withdraw(Due due, @Nullable Amount hubFee) {
    ChannelAsset source = due.source();
    Input.Withdraw command =
        new Input.Withdraw(
            OwnPayment.PAYOUT.newId(),
            source.token(),
            hubFee == null ? due.amount() : due.amount().minus(hubFee),
            due.beneficiary(),
            hubFee);
    LOG.info(
        "Paying out {} of {} from channel {} to {}",
        command.amount(),
        source.token(),
        source.channel(),
        due.beneficiary());
    Latest attempt = new Latest(due.at(), due.earned().settled(), new CompletableFuture<>());
    latest.put(source, attempt);
    namedFees.remove(source);
    CompletableFuture<PaymentRecord> started =
        payments.start(planner.withdrawal(source.channel(), command));
    local
        .background()
        .watch(
            "following a payout",
            started
                .thenCompose(payment -> payments.await(payment, PAUSE))
                .handle(
                    (payment, error) ->
                        error == null
                            ? Optional.ofNullable(payment.result().failure())
                            : RefusedException.in(error).map(RefusedException::failure))
                .thenAccept(
                    failure -> {
                      attempt.failure().complete(failure);
                      changed.add(source.channel());
                    }));
    return started.handle((payment, error) -> error == null);
  }

  private static CompletableFuture<Optional<String>> waitsIf(boolean waiting, String why) {
    return waiting ? completedFuture(Optional.of(why)) : NO_ALARM;
  }
}
