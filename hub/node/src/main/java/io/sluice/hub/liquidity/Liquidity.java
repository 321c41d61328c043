package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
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
  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final Channels channels;
  private final LoanTransfers transfers;
  private final Map<ChannelId, Activity> activity = new ConcurrentHashMap<>();

  /**
   * The channels whose payee was offline when they fell idle, and has not been back. They are
   * closed after a second idle time.
   */
  private final Set<ChannelId> away = ConcurrentHashMap.newKeySet();

  /**
   * The closed channels that were seen closed already. An old channel's payout must not count as
   * the return of a later loan.
   */
  private final Set<ChannelId> ended = ConcurrentHashMap.newKeySet();

  /** Since when the payee has been away from a withdrawal that waits for it. */
  private final Map<String, Instant> stalledSince = new HashMap<>();

  private final Cancellable ticker;

  /**
   * When a channel's funds last moved.
   *
   * @param closed whether all is paid out
   */
  private record Activity(long ourVersion, long theirVersion, Instant at, boolean closed) {}

  public Liquidity(
      Lender lender,
      LocalNode local,
      Chains chains,
      Settings settings,
      Channels channels,
      LoanTransfers transfers) {
    this.lender = lender;
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.channels = channels;
    this.transfers = transfers;
    channels.directory().all().stream()
        .map(ChannelDirectory.Entry::row)
        .filter(row -> row.closed() && !holdsUncountedLoan(row.id()))
        .forEach(row -> ended.add(row.id()));
    channels.directory().observe(this::note);
    // A channel whose payee never returns would otherwise never load.
    lender.loans().borrowers().stream()
        .filter(id -> !ended.contains(id))
        .forEach(id -> channels.tell(id, new Input.FromChain(List.of())));
    this.ticker =
        local.scheduler().repeat("taking back loans", Duration.ofSeconds(1), this::onTick);
  }

  @Override
  public void close() {
    ticker.close();
  }

  private void note(ChannelState state) {
    if (!away.isEmpty()
        && (local.isConnected(state.counterparty()) || state.status() != ChannelStatus.OPEN)) {
      away.remove(state.id());
    }
    if ((state.status() == ChannelStatus.CLOSED && !ended.add(state.id()))
        || !settings.isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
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
                    : local.now(),
                state.status() == ChannelStatus.CLOSED));
  }

  private CompletableFuture<?> onTick() {
    return local
        .scheduler()
        .inTurn(List.copyOf(activity.keySet()), this::review)
        .thenRun(this::closeStalled)
        .thenRun(transfers::advance);
  }

  private CompletableFuture<?> review(ChannelId id) {
    Activity last = Objects.requireNonNull(activity.get(id));
    ChannelDirectory.Entry entry = channels.directory().get(id);
    List<Asset> lent = lentOn(entry.row().chainId());
    if (!last.closed()) {
      return local
          .scheduler()
          .inTurn(
              lent.stream().filter(asset -> isIdle(entry, asset, last)).toList(),
              asset -> channels.state(id).thenAccept(state -> takeBack(state, asset)));
    }
    CompletableFuture<?> counted =
        lent.isEmpty() && !holdsUncountedLoan(id)
            ? CompletableFuture.completedFuture(null)
            : channels.state(id).thenCompose(this::countPayouts);
    return counted.thenRun(() -> activity.remove(id, last));
  }

  private void closeStalled() {
    Instant now = local.now();
    List<Move> stalled =
        lender.loans().pending().stream()
            .filter(move -> move.amount().signum() < 0 && isAwayFromLoan(move))
            .toList();
    stalledSince.keySet().retainAll(stalled.stream().map(Move::id).collect(Collectors.toSet()));
    for (Move move : stalled) {
      Asset asset = new Asset(chains.get(move.chainId()).config().ledger(), move.token());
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
        && !local.isConnected(entry.row().counterparty())
        && lender.loans().hasLentIn(move.channel(), move.token());
  }

  private void closeByForce(ChannelId channel) {
    LOG.info("Closing channel {} by force: it holds a loan, and its payee stays away", channel);
    local
        .background()
        .watch("closing a channel that holds a loan", channels.ask(channel, Input.Command.DISPUTE));
  }

  private Duration idleTime(ChannelId channel, Asset asset) {
    return Duration.ofSeconds(
        settings.get(Setting.LIQUIDITY_IDLE_SECONDS, Settings.scopeOf(asset, channel)));
  }

  private List<Asset> lentOn(long chainId) {
    ChainConfig chain = chains.get(chainId).config();
    return chain.assets().stream()
        .map(asset -> new Asset(chain.ledger(), asset.token()))
        .filter(asset -> lender.loans().toTakeBack(asset).signum() > 0)
        .toList();
  }

  private boolean isIdle(ChannelDirectory.Entry entry, Asset asset, Activity last) {
    ChannelId id = entry.row().id();
    return entry.is(ChannelStatus.OPEN)
        && !entry.available(asset.token()).isZero()
        && local.now().isAfter(last.at().plus(idleTime(id, asset)))
        && (local.isConnected(entry.row().counterparty())
            || lender.loans().hasLentIn(id, asset.token()))
        && lender.loans().pendingIn(id, asset.token()).isEmpty()
        && !lender.isPaused(id, asset.token());
  }

  /**
   * Less than half the target is not worth a transaction. Either way the channel is left alone for
   * another while.
   */
  private void takeBack(ChannelState channel, Asset asset) {
    BigInteger amount = returnable(channel, asset, channel.available(asset.token()));
    Amount target = settings.get(Setting.LIQUIDITY_TARGET, Settings.scopeOf(asset, channel.id()));
    if (amount.signum() > 0 && amount.shiftLeft(1).compareTo(target.units()) >= 0) {
      if (local.isConnected(channel.counterparty())) {
        Move move = back(OwnPayment.LOAN.newId().value(), channel, asset, amount);
        lender.change(loans -> loans.with(move));
      } else if (!away.add(channel.id())) {
        closeByForce(channel.id());
      }
    }
    activity.computeIfPresent(
        channel.id(),
        (id, old) -> new Activity(old.ourVersion(), old.theirVersion(), local.now(), old.closed()));
  }

  private boolean holdsUncountedLoan(ChannelId channel) {
    return chains.assets().stream()
        .anyMatch(
            asset ->
                lender.loans().hasLentIn(channel, asset.token())
                    && !lender.loans().has(payoutId(channel, asset)));
  }

  private static String payoutId(ChannelId channel, Asset asset) {
    return "payout-" + channel + "-" + asset.token();
  }

  private CompletableFuture<Void> countPayouts(ChannelState channel) {
    return local
        .scheduler()
        .inTurn(channel.onChain().payouts().values(), payout -> countPayout(channel, payout));
  }

  private CompletableFuture<Void> countPayout(ChannelState channel, ChainEvent.PaidOut payout) {
    Asset asset = new Asset(channel.params().ledger(), payout.asset());
    String id = payoutId(channel.id(), asset);
    if (lender.loans().has(id)) {
      return CompletableFuture.completedFuture(null);
    }
    Amount ours = channel.params().isAlice(channel.self()) ? payout.toAlice() : payout.toBob();
    return transfers.finish(
        back(id, channel, asset, returnable(channel, asset, ours).max(BigInteger.ZERO)));
  }

  private BigInteger returnable(ChannelState channel, Asset asset, Amount ours) {
    return ours.units()
        .subtract(lender.loans().operatorsOwn(channel, asset.token()))
        .min(lender.loans().toTakeBack(asset));
  }

  private static Move back(String id, ChannelState channel, Asset asset, BigInteger amount) {
    return new Move(
        id, channel.id(), asset.ledger().chainId(), asset.token(), amount.negate(), true);
  }
}
