package io.sluice.hub.payout;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.Ticker;
import io.sluice.hub.payment.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.PaymentTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.payout.PayoutRule;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Withdraws earnings to the beneficiary when the settings say so. */
public final class Payouts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Payouts.class);

  /** A little above what a channel's first withdrawal of a token takes. */
  private static final BigInteger WITHDRAWAL_GAS = BigInteger.valueOf(120_000);

  /** The price of gas changes with no word to any channel. */
  private static final Duration BETWEEN_SWEEPS = Duration.ofMinutes(1);

  /** A counterparty can keep a channel exhausted, and a failed payout may cost gas. */
  private static final Duration PAUSE = Duration.ofMinutes(10);

  private final Database database;
  private final Channels channels;
  private final ChannelServices services;
  private final Planner planner;
  private final Payments payments;
  private final Set<ChannelId> changed = ConcurrentHashMap.newKeySet();
  private final Map<Purse, Latest> latest = new HashMap<>();
  private final Ticker ticker;
  private Instant sweptAt = Instant.EPOCH;
  private long sweptSettings;

  private record Purse(ChannelId channel, Address token) {}

  /** A payout in the last pause. If the settled total has not moved since, it has failed. */
  private record Latest(Instant at, BigInteger settledBefore) {}

  /** What a withdrawal costs in its own asset, and whether the hub gets that for submitting it. */
  private record Cost(Amount amount, boolean toHub) {}

  public Payouts(Database database, Channels channels, Planner planner, Payments payments) {
    this.database = database;
    this.channels = channels;
    this.services = channels.services();
    this.planner = planner;
    this.payments = payments;
    channels
        .directory()
        .observe(
            state -> {
              if (isOn()) {
                changed.add(state.id());
              }
            });
    this.ticker = new Ticker("payouts", this::onTick);
  }

  @Override
  public void close() {
    ticker.close();
  }

  private boolean isOn() {
    return services.settings().isSetAnywhere(Setting.BENEFICIARY);
  }

  private void onTick() {
    if (!isOn()) {
      return;
    }
    Instant now = services.clock().instant();
    long settings = services.settings().version();
    if (settings != sweptSettings || now.isAfter(sweptAt.plus(BETWEEN_SWEEPS))) {
      boolean afresh = settings != sweptSettings;
      latest.values().removeIf(one -> afresh || now.isAfter(one.at().plus(PAUSE)));
      changed.addAll(database.read(IncomeTable::unsettledChannels).join());
      sweptAt = now;
      sweptSettings = settings;
    }
    for (ChannelId id : List.copyOf(changed)) {
      changed.remove(id);
      ChannelDirectory.Entry entry = channels.directory().get(id);
      if (entry.mayBeOpen() && services.bus().isConnected(entry.row().counterparty())) {
        // In this order: a withdrawal ends in the same write that settles its earnings.
        database
            .read(
                handle ->
                    PaymentTable.isWithdrawing(handle, id)
                        ? List.<IncomeTable.Row>of()
                        : IncomeTable.of(handle, id))
            .join()
            .forEach(earned -> consider(earned, services.chains().get(entry.row().chainId()), now));
      }
    }
  }

  private void consider(IncomeTable.Row earned, Chain chain, Instant now) {
    Address token = earned.token();
    if (earned.unsettled().isZero() || chain.config().asset(token).isEmpty()) {
      return;
    }
    SettingTable.Scope scope =
        Settings.scopeOf(new Asset(chain.config().ledger(), token), earned.channel());
    Settings settings = services.settings();
    String beneficiary = settings.get(Setting.BENEFICIARY, scope);
    Purse purse = new Purse(earned.channel(), token);
    Latest last = latest.get(purse);
    if (beneficiary.isEmpty()
        || !chain.view().fresh()
        || (last != null && last.settledBefore().equals(earned.settled()))) {
      return;
    }
    PayoutRule rule =
        new PayoutRule(
            settings.get(Setting.PAYOUT_THRESHOLD, scope),
            settings.get(Setting.PAYOUT_EXHAUSTED_PERCENT, scope),
            settings.get(Setting.PAYOUT_MAX_FEE_PPM, scope));
    ChannelDirectory.Entry channel = channels.summarised(earned.channel()).join();
    Amount unsettled = Collections.min(List.of(earned.unsettled(), channel.available(token)));
    // With no price for the gas, any channel that holds dust would pass for worth a transaction.
    boolean mayBeSmall =
        last == null
            && !(chain.view().hasGas() && settings.get(Setting.COIN_PRICE, scope).isZero());
    if (rule.cause(unsettled, channel.available(token), channel.theirs(token))
        .filter(cause -> cause == PayoutRule.Cause.THRESHOLD || mayBeSmall)
        .isPresent()) {
      Cost cost = costOf(chain, scope);
      if (rule.accepts(cost.amount(), unsettled)) {
        latest.put(purse, new Latest(now, earned.settled()));
        withdraw(purse, unsettled, cost, Address.parse(beneficiary));
      }
    }
  }

  private Cost costOf(Chain chain, SettingTable.Scope scope) {
    if (!chain.view().hasGas()) {
      return new Cost(services.settings().get(Setting.PAYOUT_FEE, scope), true);
    }
    BigInteger wei = chain.gasPrice().join().multiply(WITHDRAWAL_GAS);
    return new Cost(
        Amount.clamped(
            wei.multiply(services.settings().get(Setting.COIN_PRICE, scope).units())
                .divide(Setting.ONE_COIN)),
        false);
  }

  private void withdraw(Purse purse, Amount unsettled, Cost cost, Address beneficiary) {
    Input.Withdraw command =
        new Input.Withdraw(
            OwnPayment.PAYOUT.newId(),
            purse.token(),
            cost.toHub() ? unsettled.minus(cost.amount()) : unsettled,
            beneficiary,
            cost.toHub() ? cost.amount() : null);
    LOG.info(
        "Paying out {} of {} from channel {} to {}",
        command.amount(),
        purse.token(),
        purse.channel(),
        beneficiary);
    payments.start(planner.withdrawal(purse.channel(), command)).join();
  }
}
