package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.SnapshotCodec;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps every machine's directory and quoted prices in step with the channels that run elsewhere.
 */
public final class ChannelMirror implements OtherMachines {
  /**
   * How long a new channel waits for the others to hear of it. A slower machine reads it from the
   * database.
   */
  private static final Duration LISTING_PATIENCE = Duration.ofSeconds(1);

  private final ClusterLinks links;
  private final Map<Sent.Fact.Quoted, Object> promised = new ConcurrentHashMap<>();
  private final ChannelDirectory directory;
  private final Map<ChannelId, Known> known = new ConcurrentHashMap<>();

  /** Its lock orders all that the directory hears of one channel. */
  private static final class Known {
    private long sequence;
    private volatile boolean here;
  }

  public ChannelMirror(ClusterLinks links, ChannelDirectory directory, HopPricing pricing) {
    this.links = links;
    this.directory = directory;
    links.on(
        Sent.Fact.KindCase.STATE,
        (machine, fact) ->
            heard(SnapshotCodec.read(fact.getState().getState()), fact.getState().getSequence()));
    links.on(
        Sent.Fact.KindCase.LISTED, (machine, fact) -> directory.index(rowOf(fact.getListed())));
    links.on(Sent.Fact.KindCase.QUOTED, (machine, fact) -> honour(pricing, fact.getQuoted()));
  }

  @Override
  public int count() {
    return links.members.count();
  }

  @Override
  public boolean mayLoseRequests() {
    return true;
  }

  @Override
  public boolean isHere(ChannelId id) {
    Known channel = known.get(id);
    return channel != null && channel.here;
  }

  @Override
  public void stored(ChannelState state, long sequence) {
    Known channel = knownOf(state.id());
    synchronized (channel) {
      channel.sequence = sequence;
      channel.here = true;
    }
    links.states.hold(
        state.id(),
        () -> Sent.Fact.newBuilder().setState(ValueCodec.write(state, sequence)).build());
  }

  @Override
  public void unloaded(ChannelId id) {
    knownOf(id).here = false;
    links.states.release(id);
  }

  /**
   * The sequence decides, since a state from the channel's old machine may arrive after one from
   * its new machine.
   */
  @Override
  public void heard(ChannelState state, long sequence) {
    Known channel = knownOf(state.id());
    synchronized (channel) {
      if (!channel.here && sequence >= channel.sequence) {
        channel.sequence = sequence;
        directory.mirror(state);
      }
    }
  }

  @Override
  public CompletableFuture<?> listed(ChannelRow row) {
    Sent.Fact.Listed.Builder listed =
        Sent.Fact.Listed.newBuilder()
            .setId(bytes(row.id()))
            .setChainId(row.chainId())
            .setCounterparty(bytes(row.counterparty()))
            .setOpenedAtMillis(row.openedAt().toEpochMilli())
            .setFunded(row.funded())
            .setFrozen(row.frozen())
            .setClosed(row.closed());
    links.facts.pass(row.id(), Sent.Fact.newBuilder().setListed(listed).build());
    return links.facts.heard(LISTING_PATIENCE);
  }

  @Override
  public void quoted(Asset from, Stop to, HopTerms terms) {
    Sent.Fact.Quoted quoted =
        Sent.Fact.Quoted.newBuilder()
            .setFrom(ValueCodec.write(from))
            .setNode(bytes(to.node()))
            .setTo(ValueCodec.write(to.asset()))
            .setFeeFlat(bytes(terms.fee().flat()))
            .setFeePpm(terms.fee().ppm())
            .setRate(Objects.toString(terms.rate(), ""))
            .setGapSeconds(terms.gap().toSeconds())
            .setLongestLockSeconds(terms.longestLock().toSeconds())
            .build();
    // A machine that joins meanwhile must honour it too.
    Object promise = new Object();
    promised.put(quoted, promise);
    links.facts.hold(quoted, () -> Sent.Fact.newBuilder().setQuoted(quoted).build());
    links.scheduler.after(
        HopPricing.QUOTE_LIFE,
        () -> {
          if (promised.remove(quoted, promise)) {
            links.facts.release(quoted);
          }
        });
  }

  private Known knownOf(ChannelId id) {
    return known.computeIfAbsent(id, first -> new Known());
  }

  private static ChannelRow rowOf(Sent.Fact.Listed in) {
    return new ChannelRow(
        channelId(in.getId()),
        in.getChainId(),
        address(in.getCounterparty()),
        Instant.ofEpochMilli(in.getOpenedAtMillis()),
        in.getFunded(),
        in.getFrozen(),
        in.getClosed());
  }

  private static void honour(HopPricing pricing, Sent.Fact.Quoted in) {

    pricing.promise(
        ValueCodec.read(in.getFrom()),
        new Stop(address(in.getNode()), ValueCodec.read(in.getTo())),
        new HopTerms(
            new FeeTerms(amount(in.getFeeFlat()), in.getFeePpm()),
            in.getRate().isEmpty() ? null : Rate.parse(in.getRate()),
            Duration.ofSeconds(in.getGapSeconds()),
            Duration.ofSeconds(in.getLongestLockSeconds())));
  }
}
