package io.sluice.hub.node;

import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.methods.Api;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.PaywallProofs;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.payment.Routing;
import io.sluice.hub.payout.Income;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.EnvelopeRouter;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Quotes;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.peer.SealingKeys;
import io.sluice.hub.stream.StreamServices;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.token.ApiTokens;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.BriefTable;
import io.sluice.persistence.tower.GuardedTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** All that a node does once, not for each channel. In a cluster the lead does it. */
public final class NodeServices {
  private NodeServices() {}

  /** What differs between a lone node and the lead of a cluster. */
  public interface Place {
    /** Starts to take peers, if the node does not yet, and gives where. */
    @Nullable Endpoint listen();

    /** After this the duties hear no more from the bus. */
    void hangUp();

    /** For the envelopes of channels, if the bus gives the duties those too. */
    Optional<Subscriber> channelTraffic();

    /** The peers that are connected to any machine. */
    Set<Address> connected();

    List<String> alarms();
  }

  /** Starts them. They stop with the parts. */
  public static Api.Backend start(
      Teardown parts,
      Foundation foundation,
      Channels channels,
      Recorder recorder,
      Lender lender,
      Place place) {
    Database database = foundation.database();
    ChannelServices services = channels.services();
    Watchtower tower = parts.add(newTower(foundation, services));
    ChannelSearch search = parts.add(new ChannelSearch(services, channels, database));
    parts.add(services.losses().onLoss(search::startAgain));
    watchChains(database, channels, tower, search);
    Payments payments = parts.add(new Payments(database, channels, recorder));
    payments.recover().join();
    Foundation.awaitCurrent(services.chains());

    Quotes quotes = new Quotes(services, channels);
    Gossip gossip = parts.add(new Gossip(channels));
    Messenger messenger = new Messenger(services, database, gossip);
    Openings openings = newOpenings(foundation, channels, messenger.keys());
    Planner planner =
        new Planner(services, new Routing(services, channels, quotes, gossip), messenger);
    Deposits deposits = parts.add(new Deposits(database, services));
    parts.add(new Liquidity(lender, services, channels, planner, payments, deposits, database));
    Payouts payouts = parts.add(new Payouts(database, channels, planner, payments));
    Streams streams =
        parts.add(
            new Streams(
                new StreamServices(
                    database, channels, messenger, recorder.invoices(), planner, payments)));
    parts.add(services.losses().onLoss(streams::endAllAsRestored));
    Peers peers = new Peers(foundation.sockets(), database, place::connected);
    parts.add(place::hangUp); // So that no message comes in while the rest stops.
    Guards guards =
        parts.add(
            new Guards(services, channels, database, database.read(GuardedTable::all).join()));
    services
        .bus()
        .subscribe(
            foundation.signer().address(),
            new EnvelopeRouter(
                place.channelTraffic(), openings, quotes, gossip, peers, guards, tower, messenger));
    Endpoint wire = place.listen();
    gossip.listensAt(wire);
    peers.dialRemembered().join();

    TowerChoice towers =
        parts.add(new TowerChoice(services, channels, guards, peers::connect, peers::all));
    Resumption resumption = parts.add(new Resumption(channels, database, openings, towers));
    BackupSchedule backups = parts.add(newBackups(foundation));
    Alarms alarms =
        new Alarms(
            services,
            foundation.failure(),
            database,
            guards,
            towers,
            backups,
            payouts,
            place::alarms);
    parts.add(new EventUpkeep(database, services, alarms));
    Api.Backend backend =
        new Api.Backend(
            services,
            channels,
            openings,
            peers,
            recorder.invoices(),
            planner,
            payments,
            deposits,
            new IdempotencyKeys(database, services.losses()),
            new ApiTokens(database, services.clock()),
            new Earnings(database, channels, recorder),
            new Income(database, channels),
            payouts,
            new PaywallProofs(database, recorder.invoices(), channels),
            streams,
            messenger,
            gossip,
            lender,
            guards,
            towers,
            resumption,
            tower,
            backups,
            alarms,
            wire);
    parts.add(new Gauges(foundation.metrics(), backend));
    return backend;
  }

  private static Openings newOpenings(Foundation foundation, Channels channels, SealingKeys keys) {
    return new Openings(
        channels.services(),
        channels,
        keys,
        policyOf(foundation, channels.services().chains()),
        Objects.requireNonNullElse(foundation.config().payout(), foundation.signer().address()));
  }

  private static BackupSchedule newBackups(Foundation foundation) {
    return new BackupSchedule(
        foundation.database(),
        foundation.signer(),
        foundation.config().backup(),
        foundation.home().directory());
  }

  private static Watchtower newTower(Foundation foundation, ChannelServices services) {
    return new Watchtower(
        services,
        foundation.database(),
        foundation.config().towerClients(),
        foundation.database().read(BriefTable::all).join());
  }

  private static void watchChains(
      Database database, Channels channels, Watchtower tower, ChannelSearch search) {
    ChainListener listener =
        new ChainListener() {
          @Override
          public boolean follows(ChannelId channel) {
            return channels.directory().find(channel).isPresent()
                || search.follows(channel)
                || tower.guards(channel);
          }

          @Override
          public boolean wants(ChannelParams channel) {
            return search.wants(channel);
          }

          @Override
          public CompletableFuture<?> opened(List<ChannelParams> opened) {
            return search.consider(opened);
          }

          @Override
          public CompletableFuture<?> credited(List<CreditTable.Transfer> transfers) {
            return transfers.isEmpty()
                ? CompletableFuture.completedFuture(null)
                : database.write(
                    handle ->
                        transfers.stream().mapToInt(one -> CreditTable.add(handle, one)).sum());
          }

          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> events) {
            tower.onEvents(events);
            return search.onEvents(events).thenCompose(stored -> channels.deliver(events));
          }
        };
    channels.services().chains().all().forEach(chain -> chain.watch(listener));
    channels.services().chains().all().forEach(Chain::checkBacking);
  }

  private static ProposalPolicy policyOf(Foundation foundation, Chains chains) {
    PolicyConfig policy = foundation.config().policy();
    ProposalPolicy longEnough =
        proposal ->
            ProposalPolicy.timeoutAtLeast(
                    policy.minDisputeTimeoutOn(chains.get(proposal.ledger()).config()))
                .refusalOf(proposal);
    return longEnough
        .and(ProposalPolicy.timeoutAtMost(policy.maxDisputeTimeout()))
        .and(
            ProposalPolicy.counterparties(
                peer ->
                    !policy.deny().contains(peer)
                        && (policy.allow().isEmpty() || policy.allow().contains(peer))))
        .and(foundation.options().policy());
  }
}
