package io.sluice.hub.payout;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.time.Ticker;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.PaymentTable;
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
import java.util.concurrent.TimeUnit;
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

  /** A little above what a channel's first withdrawal of a token takes. */
  private static final long WITHDRAWAL_GAS = 120_000;

  /** The price of gas changes with no word to any channel. */
  private static final Duration BETWEEN_REVIEWS = Duration.ofMinutes(1);

  /** After this a close goes ahead, and leaves the earnings to a sweep. */
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(20);

  private final Database database;
  private final Channels channels;
  private final ChannelServices services;
  private final Planner planner;
  private final Payments payments;
  private final Sweeps sweeps;
  private final Set<ChannelId> changed = ConcurrentHashMap.newKeySet();
  private final Map<ChannelId, CompletableFuture<Void>> closing = new ConcurrentHashMap<>();
  private final Map<ChannelId, List<String>> alarms = new ConcurrentHashMap<>();
  private final AtomicBoolean someEnded = new AtomicBoolean();
  private final Map<Purse, Latest> latest = new HashMap<>();
  private final Ticker ticker;
  private Instant reviewedAt = Instant.EPOCH;
  private long reviewedSettings;

  private record Purse(ChannelId channel, Address token) {}

  /** A payout in the last pause. If the settled total has not moved since, it has failed. */
  private record Latest(Instant at, BigInteger settledBefore) {}

  public Payouts(Database database, Channels channels, Planner planner, Payments payments) {
    this.database = database;
    this.channels = channels;
    this.services = channels.services();
    this.planner = planner;
    this.payments = payments;
    this.sweeps = new Sweeps(database, services);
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
    this.ticker = new Ticker("payouts", this::onTick);
  }

  /** Completes once the channel has taken the payouts that are worth their fee. It never fails. */
  public CompletableFuture<Void> beforeClose(ChannelId id) {
    if (!isOn() || channels.directory().find(id).isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    return closing
        .computeIfAbsent(id, first -> new CompletableFuture<>())
        .copy()
        .completeOnTimeout(null, CLOSE_PATIENCE.toSeconds(), TimeUnit.SECONDS)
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
    return services.settings().isSetAnywhere(Setting.BENEFICIARY);
  }

  /** One thread decides on every payout, so that no earnings go out twice. */
  private void onTick() {
    Instant now = services.clock().instant();
    long settings = services.settings().version();
    boolean afresh = settings != reviewedSettings;
    boolean review = afresh || now.isAfter(reviewedAt.plus(BETWEEN_REVIEWS));
    if (review) {
      latest.values().removeIf(one -> afresh || now.isAfter(one.at().plus(PAUSE)));
      changed.addAll(alarms.keySet());
      if (isOn()) {
        changed.addAll(database.read(IncomeTable::unsettledChannels).join());
      }
      reviewedAt = now;
      reviewedSettings = settings;
    }
    closing.forEach(
        (id, begun) -> {
          try {
            payOut(id, true, now);
          } finally {
            begun.complete(null);
          }
        });
    if (someEnded.getAndSet(false) || review) {
      sweeps.advance();
    }
    for (ChannelId id : List.copyOf(changed)) {
      changed.remove(id);
      payOut(id, false, now);
    }
  }

  private void payOut(ChannelId id, boolean closes, Instant now) {
    ChannelDirectory.Entry entry = channels.directory().get(id);
    List<String> found = new ArrayList<>();
    if (entry.mayBeOpen() && services.bus().isConnected(entry.row().counterparty())) {
      Chain chain = services.chains().get(entry.row().chainId());
      // In this order: a withdrawal ends in the same write that settles its earnings.
      database
          .read(
              handle ->
                  PaymentTable.isWithdrawing(handle, id)
                      ? List.<IncomeTable.Row>of()
                      : IncomeTable.of(handle, id))
          .join()
          .forEach(
              earned ->
                  chain
                      .config()
                      .asset(earned.token())
                      .map(asset -> new PayoutTerms(services.settings(), chain, asset, id))
                      .flatMap(terms -> consider(earned, terms, closes, now))
                      .ifPresent(found::add));
    }
    alarms.compute(id, (same, before) -> found.isEmpty() ? null : found);
  }

  /** Gives the alarm, if a payout is due and it takes the operator to move it on. */
  private Optional<String> consider(
      IncomeTable.Row earned, PayoutTerms terms, boolean closes, Instant now) {
    Address token = earned.token();
    Chain chain = terms.chain();
    Address beneficiary = terms.beneficiary().orElse(null);
    Purse purse = new Purse(earned.channel(), token);
    Latest last = closes ? null : latest.get(purse);
    if (earned.unsettled().isZero()
        || beneficiary == null
        || !chain.view().fresh()
        || (last != null && last.settledBefore().equals(earned.settled()))) {
      return Optional.empty();
    }
    ChannelDirectory.Entry channel = channels.summarised(earned.channel()).join();
    Amount unsettled = Collections.min(List.of(earned.unsettled(), channel.available(token)));
    PayoutRule rule = terms.rule();
    if (!closes
        && rule.cause(unsettled, channel.available(token), channel.theirs(token))
            .filter(cause -> cause == PayoutRule.Cause.THRESHOLD || last == null)
            .isEmpty()) {
      return Optional.empty();
    }
    Amount hubFee = chain.view().hasGas() ? null : terms.hubFee();
    Optional<Amount> cost = Optional.ofNullable(hubFee).or(() -> terms.costOf(WITHDRAWAL_GAS));
    if (cost.isEmpty()) {
      return Optional.of(terms.waitsForPrice());
    }
    if (!rule.accepts(cost.get(), unsettled)) {
      return Optional.empty();
    }
    if (!chain.config().canPay(beneficiary)
        || chain.isRefused(token, unsettled, beneficiary).join()) {
      return Optional.of(terms.waitsForBeneficiary(beneficiary));
    }
    latest.put(purse, new Latest(now, earned.settled()));
    withdraw(purse, unsettled, hubFee, beneficiary);
    return Optional.empty();
  }

  /** With a fee, which comes out of the earnings, the hub submits it. */
  private void withdraw(
      Purse purse, Amount unsettled, @Nullable Amount hubFee, Address beneficiary) {
    Input.Withdraw command =
        new Input.Withdraw(
            OwnPayment.PAYOUT.newId(),
            purse.token(),
            hubFee == null ? unsettled : unsettled.minus(hubFee),
            beneficiary,
            hubFee);
    LOG.info(
        "Paying out {} of {} from channel {} to {}",
        command.amount(),
        purse.token(),
        purse.channel(),
        beneficiary);
    payments.start(planner.withdrawal(purse.channel(), command)).join();
  }
}
