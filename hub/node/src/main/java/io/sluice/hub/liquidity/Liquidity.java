package io.sluice.hub.liquidity;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Ticker;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes back what the hub has lent, from whichever channel it has come to rest in: a loan that a
 * payee has received comes back in its payer's channel.
 */
public final class Liquidity implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Liquidity.class);

  private final Lender lender;
  private final ChannelServices services;
  private final Channels channels;
  private final LoanTransfers transfers;
  private final Map<ChannelId, Activity> activity = new ConcurrentHashMap<>();

  /**
   * Those whose payee was away when they fell idle, and has not been back. They get as long again.
   */
  private final Set<ChannelId> away = ConcurrentHashMap.newKeySet();

  /** The closed ones that have been seen so. Their payouts must not pay for a later loan. */
  private final Set<ChannelId> ended = ConcurrentHashMap.newKeySet();

  /** Since when the payee has been away from a withdrawal that waits for it. */
  private final Map<String, Instant> stalledSince = new HashMap<>();

  private final Ticker ticker;

  /**
   * When a channel's funds last moved.
   *
   * @param closed whether all is paid out
   */
  private record Activity(long ourVersion, long theirVersion, Instant at, boolean closed) {}

  public Liquidity(
      Lender lender,
      ChannelServices services,
      Channels channels,
      Planner planner,
      Payments payments,
      Deposits deposits,
      Database database) {
    this.lender = lender;
    this.services = services;
    this.channels = channels;
    this.transfers = new LoanTransfers(lender, deposits, channels, planner, payments, database);
    channels.directory().all().stream()
        .map(ChannelDirectory.Entry::row)
        .filter(row -> row.closed() && !holdsUncountedLoan(row.id()))
        .forEach(row -> ended.add(row.id()));
    channels.directory().observe(this::note);
    // One whose payee never returns would otherwise never be loaded.
    lender.loans.borrowers().stream()
        .filter(id -> !ended.contains(id))
        .forEach(id -> channels.tell(id, new Input.FromChain(List.of())));
    this.ticker = new Ticker("liquidity", this::onTick);
  }

  @Override
  public void close() {
    ticker.close();
  }

  private void note(ChannelState state) {
    if (!away.isEmpty()
        && (services.bus().isConnected(state.counterparty())
            || state.status() != ChannelStatus.OPEN)) {
      away.remove(state.id());
    }
    if ((state.status() == ChannelStatus.CLOSED && !ended.add(state.id()))
        || !services.settings().isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
      return;
    }
    long ours = state.outgoing().base().version();
    long theirs = state.incoming().half().version();
    activity.compute(
        state.id(),
        (id, old) ->
            new Activity(
                ours,
                theirs,
                old != null
                        && old.ourVersion() == ours
                        && old.theirVersion() == theirs
                        && !state.isBusy()
                    ? old.at()
                    : services.clock().instant(),
                state.status() == ChannelStatus.CLOSED));
  }

  private void onTick() {
    activity.forEach(
        (id, last) -> {
          ChannelDirectory.Entry entry = channels.directory().get(id);
          List<Asset> lent = lentOn(entry.row().chainId());
          if (last.closed()) {
            if (!lent.isEmpty() || holdsUncountedLoan(id)) {
              countPayouts(channels.state(id).join());
            }
            activity.remove(id, last);
          } else {
            lent.stream()
                .filter(asset -> isIdle(entry, asset, last))
                .forEach(asset -> takeBack(channels.state(id).join(), asset));
          }
        });
    closeStalled();
    transfers.advance();
  }

  private void closeStalled() {
    Instant now = services.clock().instant();
    List<Move> stalled =
        lender.loans.pending().stream()
            .filter(move -> move.amount().signum() < 0 && isAwayFromLoan(move))
            .toList();
    stalledSince.keySet().retainAll(stalled.stream().map(Move::id).collect(Collectors.toSet()));
    for (Move move : stalled) {
      Asset asset =
          new Asset(services.chains().get(move.chainId()).config().ledger(), move.token());
      if (now.isAfter(
          stalledSince
              .computeIfAbsent(move.id(), first -> now)
              .plus(idleTime(move.channel(), asset)))) {
        stalledSince.remove(move.id());
        closeByForce(move.channel());
      }
    }
  }

  private boolean isAwayFromLoan(Move move) {
    ChannelDirectory.Entry entry = channels.directory().get(move.channel());
    return entry.is(ChannelStatus.OPEN)
        && !services.bus().isConnected(entry.row().counterparty())
        && lender.loans.hasLentIn(move.channel(), move.token());
  }

  private void closeByForce(ChannelId channel) {
    LOG.info("Closing channel {} by force: it holds a loan, and its payee stays away", channel);
    Faults.log(channels.ask(channel, Input.Command.DISPUTE));
  }

  private Duration idleTime(ChannelId channel, Asset asset) {
    return Duration.ofSeconds(
        services.settings().get(Setting.LIQUIDITY_IDLE_SECONDS, Settings.scopeOf(asset, channel)));
  }

  private List<Asset> lentOn(long chainId) {
    ChainConfig chain = services.chains().get(chainId).config();
    return chain.assets().stream()
        .map(asset -> new Asset(chain.ledger(), asset.token()))
        .filter(asset -> lender.loans.toTakeBack(asset).signum() > 0)
        .toList();
  }

  private boolean isIdle(ChannelDirectory.Entry entry, Asset asset, Activity last) {
    ChannelId id = entry.row().id();
    return entry.is(ChannelStatus.OPEN)
        && !entry.available(asset.token()).isZero()
        && services.clock().instant().isAfter(last.at().plus(idleTime(id, asset)))
        && (services.bus().isConnected(entry.row().counterparty())
            || lender.loans.hasLentIn(id, asset.token()))
        && lender.loans.pendingIn(id, asset.token()).isEmpty()
        && !lender.isPaused(id, asset.token());
  }

  /**
   * Less than half the target is not worth a transaction. Either way the channel is left alone for
   * another while.
   */
  private void takeBack(ChannelState channel, Asset asset) {
    BigInteger amount = returnable(channel, asset, channel.available(asset.token()));
    Amount target =
        services.settings().get(Setting.LIQUIDITY_TARGET, Settings.scopeOf(asset, channel.id()));
    if (amount.signum() > 0 && amount.shiftLeft(1).compareTo(target.units()) >= 0) {
      if (services.bus().isConnected(channel.counterparty())) {
        lender.loans.put(back(OwnPayment.LOAN.newId().value(), channel, asset, amount));
      } else if (!away.add(channel.id())) {
        closeByForce(channel.id());
      }
    }
    activity.computeIfPresent(
        channel.id(),
        (id, old) ->
            new Activity(
                old.ourVersion(), old.theirVersion(), services.clock().instant(), old.closed()));
  }

  private boolean holdsUncountedLoan(ChannelId channel) {
    return services.chains().assets().stream()
        .anyMatch(
            asset ->
                lender.loans.hasLentIn(channel, asset.token())
                    && !lender.loans.has(payoutId(channel, asset)));
  }

  private static String payoutId(ChannelId channel, Asset asset) {
    return "payout-" + channel + "-" + asset.token();
  }

  private void countPayouts(ChannelState channel) {
    for (Address token : channel.onChain().payouts().keySet()) {
      Asset asset = new Asset(channel.params().ledger(), token);
      String id = payoutId(channel.id(), asset);
      ChainEvent.PaidOut payout = channel.onChain().payouts().get(asset.token());
      if (payout != null && !lender.loans.has(id)) {
        BigInteger amount =
            returnable(
                channel,
                asset,
                channel.params().isAlice(channel.self()) ? payout.toAlice() : payout.toBob());
        transfers.finish(back(id, channel, asset, amount.max(BigInteger.ZERO))).join();
      }
    }
  }

  private BigInteger returnable(ChannelState channel, Asset asset, Amount ours) {
    return ours.units()
        .subtract(lender.loans.operatorsOwn(channel, asset.token()))
        .min(lender.loans.toTakeBack(asset));
  }

  private static Move back(String id, ChannelState channel, Asset asset, BigInteger amount) {
    return new Move(
        id, channel.id(), asset.ledger().chainId(), asset.token(), amount.negate(), true);
  }
}
