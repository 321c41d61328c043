package io.sluice.hub.liquidity;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.Faults;
import io.sluice.hub.channel.Ticker;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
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
  private final Mover mover;
  private final Map<ChannelId, Activity> activity = new ConcurrentHashMap<>();

  /**
   * Those whose payee was away when they fell idle, and has not been back. They get as long again.
   */
  private final Set<ChannelId> away = ConcurrentHashMap.newKeySet();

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
      Database database) {
    this.lender = lender;
    this.services = services;
    this.channels = channels;
    this.mover = new Mover(lender, services, channels, planner, payments, database);
    channels.directory().observe(this::note);
    // One whose payee never returns would otherwise never be loaded.
    lender.loans.borrowers().stream()
        .filter(id -> !channels.directory().get(id).row().closed())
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
    if (!services.settings().isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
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
            if (!lent.isEmpty()) {
              countPayouts(channels.state(id).join(), lent);
            }
            activity.remove(id, last);
          } else {
            lent.stream()
                .filter(asset -> isIdle(entry, asset, last))
                .forEach(asset -> takeBack(channels.state(id).join(), asset));
          }
        });
    mover.advance();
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
        && services
            .clock()
            .instant()
            .isAfter(
                last.at()
                    .plusSeconds(
                        services
                            .settings()
                            .get(Setting.LIQUIDITY_IDLE_SECONDS, Settings.scopeOf(asset, id))))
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
        lender.loans.put(back("liquidity-" + UUID.randomUUID(), channel, asset, amount));
      } else if (!away.add(channel.id())) {
        LOG.info(
            "Closing channel {} by force: it holds a loan, and its payee stays away", channel.id());
        Faults.log(channels.ask(channel.id(), Input.Command.DISPUTE));
      }
    }
    activity.computeIfPresent(
        channel.id(),
        (id, old) ->
            new Activity(
                old.ourVersion(), old.theirVersion(), services.clock().instant(), old.closed()));
  }

  private void countPayouts(ChannelState channel, List<Asset> assets) {
    for (Asset asset : assets) {
      String id = "payout-" + channel.id() + "-" + asset.token();
      ChainEvent.PaidOut payout = channel.onChain().payouts().get(asset.token());
      if (payout != null && !lender.loans.has(id)) {
        BigInteger amount =
            returnable(
                channel,
                asset,
                channel.params().isAlice(channel.self()) ? payout.toAlice() : payout.toBob());
        mover.finish(back(id, channel, asset, amount.max(BigInteger.ZERO))).join();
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
