package io.sluice.hub.node;

import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.asset.AddedTokens;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.books.Books;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.MethodTable;
import io.sluice.hub.call.WordedFailures;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.checkout.Checkouts;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.gasless.Funding;
import io.sluice.hub.gasless.Gasless;
import io.sluice.hub.home.JoinedHub;
import io.sluice.hub.join.OwnLink;
import io.sluice.hub.liquidity.CapacityPurchases;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.methods.AddressMethods;
import io.sluice.hub.methods.BackupMethods;
import io.sluice.hub.methods.BookMethods;
import io.sluice.hub.methods.CapacityMethods;
import io.sluice.hub.methods.ChainReports;
import io.sluice.hub.methods.ChannelMethods;
import io.sluice.hub.methods.ChannelQueryMethods;
import io.sluice.hub.methods.ControlMethods;
import io.sluice.hub.methods.EarningMethods;
import io.sluice.hub.methods.EventMethods;
import io.sluice.hub.methods.FeeMethods;
import io.sluice.hub.methods.FundingMethods;
import io.sluice.hub.methods.GaslessMethods;
import io.sluice.hub.methods.IncomeMethods;
import io.sluice.hub.methods.InspectionMethods;
import io.sluice.hub.methods.InvoiceMethods;
import io.sluice.hub.methods.MachineMethods;
import io.sluice.hub.methods.MessageMethods;
import io.sluice.hub.methods.Methods;
import io.sluice.hub.methods.NodeMethods;
import io.sluice.hub.methods.OpenTransfers;
import io.sluice.hub.methods.PaymentMethods;
import io.sluice.hub.methods.PaywallMethods;
import io.sluice.hub.methods.PeerMethods;
import io.sluice.hub.methods.RebalanceMethods;
import io.sluice.hub.methods.RefundMethods;
import io.sluice.hub.methods.RefusalMethods;
import io.sluice.hub.methods.SettingMethods;
import io.sluice.hub.methods.StreamMethods;
import io.sluice.hub.methods.TabMethods;
import io.sluice.hub.methods.TokenMethods;
import io.sluice.hub.methods.TowerClientMethods;
import io.sluice.hub.methods.TransferMethods;
import io.sluice.hub.methods.TransferQueryMethods;
import io.sluice.hub.methods.WalletMethods;
import io.sluice.hub.methods.WatchtowerMethods;
import io.sluice.hub.methods.WebhookMethods;
import io.sluice.hub.methods.WithdrawalMethods;
import io.sluice.hub.payment.ChannelHistory;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.payment.InvoiceOrders;
import io.sluice.hub.payment.InvoiceReader;
import io.sluice.hub.payment.Orders;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.PaywallMeters;
import io.sluice.hub.payment.PaywallProofs;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Rebalancer;
import io.sluice.hub.payment.Refunds;
import io.sluice.hub.payout.Income;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.refusal.Refusals;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.tab.Tabs;
import io.sluice.hub.token.ApiTokens;
import io.sluice.hub.tower.GuardedChannels;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.hub.web.WalletUrl;
import io.sluice.hub.web.WebListener;
import io.sluice.hub.webhook.Webhooks;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.wire.tcp.Endpoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives each class of API handlers the services that it uses. */
final class ApiHandlers {
  private final List<Methods> all = new ArrayList<>();
  private final Database database;
  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Settings settings;
  private final Channels channels;
  private final IdempotencyKeys keys;
  private final SlicedReads slices;
  private final Income income;
  private final Gasless gasless;

  ApiHandlers(
      Database database,
      SlicedReads slices,
      ChannelParts shared,
      Channels channels,
      Gasless gasless) {
    this.database = database;
    this.local = shared.local();
    this.chains = shared.chains();
    this.directory = shared.directory();
    this.settings = shared.settings();
    this.channels = channels;
    this.gasless = gasless;
    this.keys = new IdempotencyKeys(database, shared.losses());
    this.slices = slices;
    this.income = new Income(database, slices, channels);
    add(
        new WalletMethods(local.address(), chains, keys),
        new SettingMethods(chains, directory, settings, local.scheduler()),
        new FeeMethods(
            chains, channels, new HopPricing(settings, chains, local.scheduler().clock())),
        new TokenMethods(chains, new ApiTokens(database, local.scheduler())));
  }

  /** The methods that each machine of a cluster answers by itself, in front of the lead's. */
  static CallHandler ofMachine(StartedMachine machine, @Nullable HubRole hub, EventFeed feed) {
    return new MethodTable(
        List.of(
            new EventMethods(feed),
            new MachineMethods(hub == null ? null : () -> hub.describeCluster(machine.system()))),
        machine.methods());
  }

  ApiHandlers forNode(
      @Nullable Endpoint wire,
      MachineResources resources,
      Peers peers,
      Gossip gossip,
      Watchtower tower,
      Alarms alarms,
      Liquidity liquidity) {
    WebListener web = resources.web();
    List<String> joinedEndpoints =
        JoinedHub.in(resources.home().directory())
            .map(hub -> hub.link().endpoints())
            .orElse(List.of());
    return add(
        new NodeMethods(
            local.address(),
            local.hub() ? NodeInfo.Role.HUB : NodeInfo.Role.PEER,
            wire,
            web,
            new OwnLink(local.address(), wire, web, chains, settings)::text,
            new WalletUrl(settings, local.hub() ? web : null, joinedEndpoints),
            local.scheduler().clock(),
            directory,
            peers,
            tower,
            alarms,
            new ChainReports(chains, settings, liquidity, directory)),
        new PeerMethods(peers, directory, gossip, liquidity.positions()),
        new ChannelQueryMethods(
            local.address(), chains, channels, directory, income, liquidity.positions()));
  }

  ApiHandlers forControl(AddedTokens tokens, Liquidity liquidity) {
    return add(
        new ControlMethods(
            chains, settings, tokens, new ChainReports(chains, settings, liquidity, directory)));
  }

  ApiHandlers forBooks(Books books) {
    return add(new BookMethods(books));
  }

  ApiHandlers forCapacity(CapacityPurchases purchases) {
    return add(new CapacityMethods(chains, channels, purchases));
  }

  ApiHandlers forChannels(
      Peers peers, Openings openings, Deposits deposits, Payouts payouts, Resumption resumption) {
    return add(
        new ChannelMethods(
            chains, channels, peers, openings, payouts, resumption, gasless.closing()),
        new FundingMethods(chains, channels, directory, keys, new Funding(deposits, gasless)),
        new IncomeMethods(income, settings, payouts),
        new GaslessMethods(chains, channels, keys, gasless));
  }

  ApiHandlers forInvoices(ChannelHistory history, Checkouts checkouts) {
    return add(
        new InvoiceMethods(
            local,
            chains,
            new Orders(
                history.invoices(),
                history.store(),
                database,
                chains,
                channels,
                new UnpaidLocks(local, chains, directory, settings),
                local.scheduler()),
            slices,
            new InvoiceReader(),
            checkouts));
  }

  ApiHandlers forPayments(
      ChannelHistory history,
      Planner planner,
      Payments payments,
      Gossip gossip,
      Messenger messenger,
      Streams streams) {
    OpenTransfers openTransfers = new OpenTransfers(payments, messenger.keys());
    return add(
        new PaymentMethods(
            chains,
            directory,
            planner,
            payments,
            slices,
            new InvoiceReader(),
            new InvoiceOrders(local, chains, history.invoices().addresses())),
        new AddressMethods(chains, history.invoices().addresses()),
        new WithdrawalMethods(chains, channels, planner, payments, income, gasless.fees()),
        new TransferMethods(chains, channels, planner, payments, gossip, local::isConnected),
        new TransferQueryMethods(chains, channels, directory, payments, openTransfers),
        new InspectionMethods(chains, channels, directory, payments, openTransfers),
        new EarningMethods(new Earnings(database, slices, channels, history), directory),
        new StreamMethods(chains, streams, keys, slices),
        new MessageMethods(messenger));
  }

  ApiHandlers forRefunds(Refunds refunds) {
    return add(new RefundMethods(chains, refunds));
  }

  ApiHandlers forRebalancing(Rebalancer rebalancer) {
    return add(new RebalanceMethods(chains, rebalancer));
  }

  ApiHandlers forPaywall(ChannelHistory history, Tabs tabs, MeterRegistry metrics) {
    return add(
        new TabMethods(chains, tabs, local.scheduler()),
        new PaywallMethods(
            chains,
            new PaywallProofs(database, history.invoices(), channels, local.scheduler().clock()),
            new PaywallMeters(metrics)));
  }

  ApiHandlers forOperator(Refusals refusals, Watchtower tower, Webhooks webhooks) {
    return add(
        new RefusalMethods(refusals, directory),
        new TowerClientMethods(tower),
        new WebhookMethods(webhooks));
  }

  ApiHandlers forRecovery(GuardedChannels guards, TowerChoice towers, BackupSchedule backups) {
    return add(new WatchtowerMethods(channels, guards, towers), new BackupMethods(backups));
  }

  /** The methods that a node answers as a whole. In a cluster the lead does. */
  CallHandler table() {
    return new WordedFailures(chains.words(), new MethodTable(all, CallHandler.NO_SUCH_METHOD));
  }

  private ApiHandlers add(Methods... handlers) {
    all.addAll(List.of(handlers));
    return this;
  }
}
