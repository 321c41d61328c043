package io.sluice.hub.node;

import io.sluice.hub.asset.AddedTokens;
import io.sluice.hub.asset.EarlierDeposits;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.books.Books;
import io.sluice.hub.books.LedgerBooks;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.gasless.Gasless;
import io.sluice.hub.gasless.GaslessService;
import io.sluice.hub.home.JoinedHub;
import io.sluice.hub.join.Joining;
import io.sluice.hub.liquidity.CapacityPurchases;
import io.sluice.hub.liquidity.CapacitySales;
import io.sluice.hub.liquidity.Circles;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.liquidity.LiquiditySettings;
import io.sluice.hub.liquidity.LoanTransfers;
import io.sluice.hub.liquidity.WaitingForwards;
import io.sluice.hub.payment.ChannelHistory;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.PaymentEffects;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Rebalancer;
import io.sluice.hub.payment.Refunds;
import io.sluice.hub.payment.Routing;
import io.sluice.hub.payout.Credits;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.CapacityQuestions;
import io.sluice.hub.peer.EnvelopeRouter;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.OwnAdvert;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Quotes;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.refusal.PendingRefusals;
import io.sluice.hub.refusal.Refusals;
import io.sluice.hub.settings.ConfiguredPolicy;
import io.sluice.hub.settings.InitialBudgets;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.stream.StreamServices;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.tab.Tabs;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.tower.GuardedChannels;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.hub.webhook.Webhooks;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.node.SettingTable;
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
  private final Teardown parts;
  private final MachineResources resources;
  private final ChannelParts shared;
  private final Channels channels;
  private final Hosting hosting;
  private final Database database;
  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;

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

  /** The services that talk with other nodes outside any channel. */
  private record PeerServices(
      Quotes quotes, Gossip gossip, Messenger messenger, Openings openings) {}

  public NodeServices(
      Teardown parts,
      MachineResources resources,
      ChannelParts shared,
      Channels channels,
      Hosting hosting) {
    this.parts = parts;
    this.resources = resources;
    this.shared = shared;
    this.channels = channels;
    this.hosting = hosting;
    this.database = resources.database();
    this.local = shared.local();
    this.chains = shared.chains();
    this.settings = shared.settings();
  }

  /** Starts them, in an order that matters. They stop with the parts. */
  public Started start(ChannelHistory history, WaitingForwards forwards, PendingRefusals refused) {
    Scheduler scheduler = local.scheduler();
    List<String> unfitBudgets = InitialBudgets.apply(resources.home().directory(), settings);
    Refusals refusals =
        parts.add(new Refusals(local, chains, settings, database, resources.metrics(), refused));
    LedgerBooks ledger = new LedgerBooks(local, chains, channels, database);
    Watchtower tower = watchChains(ledger);
    resources.awaitCurrent(chains);

    PeerServices others = startPeerServices(refused);
    Routing routing = new Routing(local, chains, channels, others.quotes(), others.gossip());
    Planner planner =
        new Planner(
            local, chains, shared.directory(), routing, others.messenger(), shared.settings());
    Payments payments =
        new Payments(scheduler, shared.losses(), database, channels, history.store(), planner);
    PaymentEffects.start(local, chains, channels, history.store(), planner).join();
    Refunds refunds = new Refunds(local, chains, database, history, planner, payments);
    Rebalancer rebalancer =
        new Rebalancer(chains, shared.directory(), others.gossip(), history, planner, payments);
    pruneInvoices(history);
    Deposits deposits = parts.add(new Deposits(database, local, chains));
    GaslessService forOthers =
        parts.add(new GaslessService(local, chains, settings, channels, database));
    GaslessQuestions questions = new GaslessQuestions(local, forOthers);
    Gasless gasless =
        parts.add(Gasless.start(local, chains, channels, database, questions, planner, payments));
    Circles circles =
        new Circles(local.scheduler(), shared.directory(), others.gossip(), rebalancer);
    Liquidity liquidity = startLiquidity(forwards, deposits, planner, payments, circles);
    CapacityQuestions capacity =
        new CapacityQuestions(
            local, new CapacitySales(local, chains, channels, history.invoices(), liquidity));
    Payouts payouts =
        parts.add(
            new Payouts(
                local, chains, settings, database, channels, planner, payments, gasless.fees()));
    Streams streams = startStreams(others.messenger(), history, planner, payments);

    Peers peers = new Peers(resources.transport(), database, scheduler, hosting::connected);
    parts.add(hosting::stopReceiving); // So that no message comes in while the rest stops.
    GuardedChannels guards =
        parts.add(
            new GuardedChannels(
                local, chains, channels, database, database.read(GuardedTable::all).join()));
    Endpoint wire = takePeers(others, peers, guards, tower, questions, capacity);
    TowerChoice towers =
        parts.add(new TowerChoice(local, settings, channels, guards, peers::connect, peers::all));
    Resumption resumption =
        parts.add(new Resumption(local, chains, channels, database, others.openings(), towers));
    BackupSchedule backups = startBackups();
    Optional<Joining> joining = startJoining(peers, others.openings());
    Alarms alarms = startAlarms(forOthers, guards, towers, backups, payouts, liquidity, joining);
    Webhooks webhooks = startWebhooks(alarms);
    alarms.add("budget", () -> unfitBudgets).add("refusals", refusals::alarms);
    startReporting(alarms, peers, streams, tower, liquidity);

    EarlierDeposits earlier = parts.add(new EarlierDeposits(scheduler, database, chains, channels));
    SlicedReads slices = new SlicedReads(database, scheduler);
    Books.Sources booked =
        new Books.Sources(
            ledger, channels, liquidity.positions(), history, payments, shared.losses());
    CallHandler methods =
        new ApiHandlers(database, slices, shared, channels, gasless)
            .forBooks(parts.add(new Books(local, chains, database, slices, booked)))
            .forNode(wire, resources, peers, others.gossip(), tower, alarms, liquidity)
            .forControl(new AddedTokens(chains, settings, earlier), liquidity)
            .forChannels(peers, others.openings(), deposits, payouts, resumption)
            .forInvoices(history, resources.checkouts())
            .forPayments(history, planner, payments, others.gossip(), others.messenger(), streams)
            .forCapacity(new CapacityPurchases(chains, capacity, payments))
            .forRefunds(refunds)
            .forRebalancing(rebalancer)
            .forPaywall(history, startTabs(history, refunds), resources.metrics())
            .forOperator(refusals, tower, webhooks)
            .forRecovery(guards, towers, backups)
            .table();
    return new Started(methods, wire);
  }

  /** The tower starts first, since it must get every event of the channels that it guards. */
  private Watchtower watchChains(LedgerBooks books) {
    Watchtower tower =
        parts.add(
            new Watchtower(
                local,
                chains,
                database,
                client ->
                    settings
                        .get(Setting.WATCHTOWER_CLIENTS, SettingTable.Scope.NODE)
                        .addresses()
                        .contains(client),
                database.read(BriefTable::all).join()));
    ChannelSearch search =
        parts.add(new ChannelSearch(local, chains, shared.losses(), channels, database));
    parts.add(shared.losses().onLoss(search::startAgain));
    Credits credits = parts.add(new Credits(local, chains, database));
    for (Chain chain : chains.all()) {
      long chainId = chain.config().ledger().chainId();
      chain.watch(new ChainEventRouter(chainId, credits, books, channels, tower, search));
    }
    chains.all().forEach(Chain::checkBacking);
    return tower;
  }

  private Liquidity startLiquidity(
      WaitingForwards forwards,
      Deposits deposits,
      Planner planner,
      Payments payments,
      Circles circles) {
    LoanTransfers loans =
        new LoanTransfers(local.scheduler(), deposits, channels, planner, payments, database);
    return parts.add(
        new Liquidity(
            local,
            new LiquiditySettings(settings, chains),
            channels,
            database,
            forwards,
            loans,
            circles));
  }

  /** The alarms' events, and the metrics. */
  private void startReporting(
      Alarms alarms, Peers peers, Streams streams, Watchtower tower, Liquidity liquidity) {
    alarms.add("gas", new GasShortage(local, chains, settings, shared.directory(), tower)::alarms);
    parts.add(new EventUpkeep(database, local, settings, alarms));
    parts
        .add(
            new Gauges(
                resources.metrics(),
                local.scheduler().clock(),
                chains,
                shared.directory(),
                peers,
                alarms))
        .add(streams, tower);
    parts.add(
        new FundsGauges(
            resources.metrics(), local, chains, settings, shared.directory(), liquidity));
  }

  private PeerServices startPeerServices(PendingRefusals refused) {
    Quotes quotes =
        new Quotes(
            local, chains, settings, shared.pricing(), hosting.machines(), channels, refused);
    OwnAdvert advert = new OwnAdvert(chains, shared.directory(), settings, shared.pricing());
    Gossip gossip = parts.add(new Gossip(local, channels, hosting.machines(), advert));
    Messenger messenger = new Messenger(local, shared.directory(), database, gossip);
    Address payout = Objects.requireNonNullElse(resources.config().payout(), local.address());
    ProposalPolicy policy = new ConfiguredPolicy(settings).and(resources.options().policy());
    Openings openings =
        new Openings(local, chains, settings, channels, messenger.keys(), policy, payout);
    return new PeerServices(quotes, gossip, messenger, openings);
  }

  private Streams startStreams(
      Messenger messenger, ChannelHistory history, Planner planner, Payments payments) {
    StreamServices services =
        new StreamServices(
            local, chains, database, channels, messenger, history.invoices(), planner, payments);
    Streams streams = parts.add(new Streams(services));
    parts.add(shared.losses().onLoss(streams::endAllAsRestored));
    return streams;
  }

  private Tabs startTabs(ChannelHistory history, Refunds refunds) {
    return parts.add(
        new Tabs(local.scheduler(), database, history.invoices(), refunds, resources.metrics()));
  }

  /** Listens and dials, and gives where it listens. */
  private @Nullable Endpoint takePeers(
      PeerServices others,
      Peers peers,
      GuardedChannels guards,
      Watchtower tower,
      GaslessQuestions questions,
      CapacityQuestions capacity) {
    EnvelopeRouter router =
        new EnvelopeRouter(
            hosting.channelTraffic(),
            others.openings(),
            others.quotes(),
            others.gossip(),
            peers,
            guards,
            tower,
            others.messenger(),
            questions,
            capacity);
    local.bus().subscribe(local.address(), router);
    Endpoint wire = hosting.listen();
    others.gossip().listensAt(wire);
    peers.dialRemembered().join();
    return wire;
  }

  private Optional<Joining> startJoining(Peers peers, Openings openings) {
    Joining.Parts needed =
        new Joining.Parts(
            resources.home(),
            local,
            chains,
            shared.directory(),
            peers,
            openings,
            shared.losses()::count);
    return JoinedHub.in(resources.home().directory())
        .filter(hub -> !hub.done())
        .map(hub -> parts.add(new Joining(needed, hub)));
  }

  private void pruneInvoices(ChannelHistory history) {
    parts.add(
        history
            .invoices()
            .pruneAfter(() -> settings.get(Setting.INVOICE_KEEP_SECONDS, SettingTable.Scope.NODE)));
  }

  private Webhooks startWebhooks(Alarms alarms) {
    Webhooks webhooks =
        parts.add(
            new Webhooks(
                new Webhooks.Parts(
                    database, local.scheduler(), resources.feed(), resources.metrics())));
    parts.add(shared.losses().onLoss(webhooks::reload));
    alarms.add("webhook", webhooks::alarms);
    return webhooks;
  }

  private BackupSchedule startBackups() {
    return parts.add(
        new BackupSchedule(
            local.scheduler(),
            database,
            local.signer(),
            () -> settings.now().backup(),
            resources.home().directory()));
  }

  private Alarms startAlarms(
      GaslessService forOthers,
      GuardedChannels guards,
      TowerChoice towers,
      BackupSchedule backups,
      Payouts payouts,
      Liquidity liquidity,
      Optional<Joining> joining) {
    Alarms alarms =
        new Alarms(resources.failure(), database, chains, shared.directory())
            .add("watchtower", guards::alarms)
            .add("watchtower", towers::alarms)
            .add("backup", () -> backups.alarm().stream().toList())
            .add("payout", payouts::alarms)
            .add("liquidity", liquidity::alarms)
            .add("deposit", forOthers::alarms)
            .add("unpaid", new UnpaidLocks(local, chains, shared.directory(), settings)::alarms)
            .add("joining", () -> joining.map(Joining::alarms).orElse(List.of()))
            .add("cluster", hosting::alarms)
            .add("background", local.background()::alarms);
    return alarms;
  }
}
