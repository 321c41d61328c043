package io.sluice.hub.node;

import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.liquidity.LoanTransfers;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.HistoryWriter;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Routing;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.EnvelopeRouter;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.OwnAdvert;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Quotes;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.peer.SealingKeys;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.stream.StreamServices;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.tower.GuardedChannels;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.BriefTable;
import io.sluice.persistence.tower.GuardedTable;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that a node does once, not for each channel. In a cluster the lead does it. */
public final class NodeServices {
  private NodeServices() {}

  /** What differs between a node of one machine and the lead of a cluster. */
  public interface Hosting {
    /** Starts to take peers, if the node does not yet, and gives where. */
    @Nullable Endpoint listen();

    /** After this the services hear no more from the bus. */
    void stopReceiving();

    /** For the envelopes of channels, if those reach the services too. */
    Optional<Subscriber> channelTraffic();

    /** The peers that are connected to any machine. */
    Set<Address> connected();

    OtherMachines machines();

    List<String> alarms();
  }

  /** The API of the services, and where the node takes peers, if it does. */
  public record Started(CallHandler methods, @Nullable Endpoint wire) {}

  /** Starts them. They stop with the parts. */
  public static Started start(
      Teardown parts,
      MachineResources resources,
      ChannelParts shared,
      Channels channels,
      HistoryWriter history,
      Lender lender,
      Hosting hosting) {
    Database database = resources.database();
    LocalNode local = shared.local();
    Scheduler scheduler = local.scheduler();
    Chains chains = shared.chains();
    Settings settings = shared.settings();
    ChannelDirectory directory = shared.directory();
    Watchtower tower = parts.add(newTower(resources, shared));
    ChannelSearch search =
        parts.add(new ChannelSearch(local, chains, shared.losses(), channels, database));
    parts.add(shared.losses().onLoss(search::startAgain));
    ChainListener listener = new ChainEventRouter(database, channels, tower, search);
    chains.all().forEach(chain -> chain.watch(listener));
    chains.all().forEach(Chain::checkBacking);
    Payments payments =
        parts.add(new Payments(scheduler, shared.losses(), database, channels, history));
    payments.recover().join();
    resources.awaitCurrent(chains);

    Quotes quotes =
        new Quotes(local, chains, settings, shared.pricing(), hosting.machines(), channels);
    Gossip gossip =
        parts.add(
            new Gossip(
                local,
                channels,
                hosting.machines(),
                new OwnAdvert(chains, directory, settings, shared.pricing())));
    Messenger messenger = new Messenger(local, directory, database, gossip);
    Openings openings = newOpenings(resources, shared, channels, messenger.keys());
    Planner planner =
        new Planner(
            local,
            chains,
            directory,
            new Routing(local, chains, channels, quotes, gossip),
            messenger);
    Deposits deposits = parts.add(new Deposits(database, local, chains));
    parts.add(
        new Liquidity(
            lender,
            local,
            chains,
            settings,
            channels,
            new LoanTransfers(scheduler, lender, deposits, channels, planner, payments, database)));
    Payouts payouts =
        parts.add(new Payouts(local, chains, settings, database, channels, planner, payments));
    Streams streams =
        parts.add(
            new Streams(
                new StreamServices(
                    local,
                    chains,
                    database,
                    channels,
                    messenger,
                    history.invoices(),
                    planner,
                    payments)));
    parts.add(shared.losses().onLoss(streams::endAllAsRestored));
    Peers peers = new Peers(resources.transport(), database, scheduler, hosting::connected);

    parts.add(hosting::stopReceiving); // So that no message comes in while the rest stops.
    GuardedChannels guards =
        parts.add(
            new GuardedChannels(
                local, chains, channels, database, database.read(GuardedTable::all).join()));
    local
        .bus()
        .subscribe(
            local.address(),
            new EnvelopeRouter(
                hosting.channelTraffic(),
                openings,
                quotes,
                gossip,
                peers,
                guards,
                tower,
                messenger));
    Endpoint wire = hosting.listen();
    gossip.listensAt(wire);
    peers.dialRemembered().join();
    TowerChoice towers =
        parts.add(new TowerChoice(local, settings, channels, guards, peers::connect, peers::all));
    Resumption resumption =
        parts.add(new Resumption(local, chains, channels, database, openings, towers));
    BackupSchedule backups = parts.add(newBackups(resources));
    Alarms alarms =
        new Alarms(resources.failure(), database, chains, directory)
            .add("watchtower", guards::alarms)
            .add("watchtower", towers::alarms)
            .add("backup", () -> backups.alarm().stream().toList())
            .add("payout", payouts::alarms)
            .add("unpaid", new UnpaidLocks(local, chains, directory, settings)::alarms)
            .add("cluster", hosting::alarms)
            .add("background", scheduler.background()::alarms);
    parts.add(new EventUpkeep(database, local, settings, alarms));
    parts.add(new Gauges(resources.metrics(), scheduler.clock(), chains, directory, peers, alarms));
    CallHandler methods =
        new ApiHandlers(database, shared, channels)
            .forNode(wire, peers, gossip, tower, alarms, lender)
            .forChannels(peers, openings, deposits, payouts, resumption)
            .forPayments(history, planner, payments, gossip, messenger, streams)
            .forRecovery(guards, towers, backups)
            .table();
    return new Started(methods, wire);
  }

  private static Openings newOpenings(
      MachineResources resources, ChannelParts shared, Channels channels, SealingKeys keys) {
    return new Openings(
        shared.local(),
        shared.chains(),
        channels,
        keys,
        policyOf(resources, shared.chains()),
        Objects.requireNonNullElse(resources.config().payout(), resources.signer().address()));
  }

  private static BackupSchedule newBackups(MachineResources resources) {
    return new BackupSchedule(
        resources.scheduler(),
        resources.database(),
        resources.signer(),
        resources.config().backup(),
        resources.home().directory());
  }

  private static Watchtower newTower(MachineResources resources, ChannelParts shared) {
    return new Watchtower(
        shared.local(),
        shared.chains(),
        resources.database(),
        resources.config().towerClients(),
        resources.database().read(BriefTable::all).join());
  }

  private static ProposalPolicy policyOf(MachineResources resources, Chains chains) {
    PolicyConfig policy = resources.config().policy();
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
        .and(resources.options().policy());
  }
}
