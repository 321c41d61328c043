package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelList;
import io.sluice.api.channel.ChannelPayout;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.GetChannelBetween;
import io.sluice.api.channel.GetChannels;
import io.sluice.api.channel.ListChannels;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelIndex;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.json.Errors;
import io.sluice.hub.liquidity.Positions;
import io.sluice.hub.payout.Income;
import io.sluice.hub.time.Futures;
import io.sluice.hub.view.ChannelViews;
import io.sluice.hub.view.Enums;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.paste.ShortId;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/** Finds and shows channels. */
public final class ChannelQueryMethods implements Methods {
  private static final int PAGES_AT_ONCE = 32;

  /** A page asks each of its channels, so a batch of pages could fill the heap with questions. */
  private final Semaphore pages = new Semaphore(PAGES_AT_ONCE);

  private final Address self;
  private final Chains chains;
  private final Channels channels;
  private final ChannelDirectory directory;
  private final Income income;
  private final Positions positions;

  public ChannelQueryMethods(
      Address self,
      Chains chains,
      Channels channels,
      ChannelDirectory directory,
      Income income,
      Positions positions) {
    this.positions = positions;
    this.self = self;
    this.chains = chains;
    this.channels = channels;
    this.directory = directory;
    this.income = income;
  }

  /** Only this method says which payouts the ledger keeps as credits, since that takes a read. */
  public CompletableFuture<ChannelInfo> get(GetChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(
            state ->
                Futures.all(
                        ChannelViews.payouts(state, state.onChain()).stream()
                            .map(payout -> withCredits(state, payout))
                            .toList())
                    .thenApply(payouts -> ChannelViews.of(state, chains, payouts)));
  }

  /** Either party may be named first. */
  public CompletableFuture<ChannelInfo> between(GetChannelBetween request) {
    Address alice = request.alice();
    Address bob = request.bob();
    long chainId = Parameters.chain(chains, request.chainId()).config().ledger().chainId();
    List<ChannelDirectory.Entry> shared =
        alice.equals(self) || bob.equals(self)
            ? directory.with(alice.equals(self) ? bob : alice)
            : List.of();
    ChannelRow row =
        shared.stream()
            .map(ChannelDirectory.Entry::row)
            .filter(candidate -> candidate.chainId() == chainId)
            .reduce((older, newer) -> newer.closed() && !older.closed() ? older : newer)
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_CHANNEL.exception(
                        "the node has no channel between "
                            + alice
                            + " and "
                            + bob
                            + " on chain "
                            + chainId));
    return channels.state(row.id()).thenApply(state -> ChannelViews.of(state, chains));
  }

  public CompletableFuture<List<ChannelInfo>> page(GetChannels request) {
    List<ChannelId> ids =
        directory
            .index()
            .page(ChannelIndex.Filter.ALL, request.after(), Parameters.limit(request.limit()))
            .channels();
    if (!pages.tryAcquire()) {
      throw Reason.BUSY.exception(
          "the limit of " + PAGES_AT_ONCE + " pages of channels at once is reached");
    }
    return completedFuture(ids)
        .thenCompose(page -> Futures.all(page.stream().map(channels::state).toList()))
        .whenComplete((states, error) -> pages.release())
        .thenApply(states -> states.stream().map(state -> ChannelViews.of(state, chains)).toList());
  }

  public CompletableFuture<ChannelList> list(ListChannels request) {
    ChannelIndex.Page page =
        directory
            .index()
            .page(filterOf(request), request.after(), Parameters.limit(request.limit()));
    return completedFuture(
        new ChannelList(
            page.total(),
            page.channels().stream().map(directory::get).map(this::summaryOf).toList()));
  }

  private CompletableFuture<ChannelPayout> withCredits(ChannelState state, ChannelPayout payout) {
    Bytes32 transaction =
        Objects.requireNonNull(state.onChain().payouts().get(payout.assetId())).transaction();
    return Futures.all(
            Stream.of(0, 1)
                .map(
                    party ->
                        new CreditTable.Transfer(
                            transaction,
                            payout.to().get(party),
                            payout.assetId(),
                            payout.amount().get(party)))
                .map(income::isCredited)
                .toList())
        .thenApply(
            credited ->
                credited.contains(true)
                    ? new ChannelPayout(
                        payout.to(), payout.amount(), payout.assetId(), credited, transaction)
                    : payout);
  }

  private static ChannelIndex.Filter filterOf(ListChannels request) {
    ShortId id = Errors.parse("prefix", requireNonNullElse(request.prefix(), ""), ShortId::ofHex);
    ChannelStatus status = Enums.sameNameOrNull(ChannelStatus.class, request.status());
    return new ChannelIndex.Filter(status, request.chainId(), id.start().substring(2), id.end());
  }

  private ChannelSummary summaryOf(ChannelDirectory.Entry entry) {
    ChannelRow row = entry.row();
    return new ChannelSummary(
        row.id(),
        row.chainId(),
        row.counterparty(),
        Enums.sameName(ChannelInfo.Status.class, entry.status()),
        entry.hasLocks(),
        row.openedAt(),
        positions.activeAt(row.id()).orElse(null));
  }
}
