package io.sluice.hub.node;

import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelActors;
import io.sluice.hub.channel.ChannelBehaviors;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelMeters;
import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.EffectRunner;
import io.sluice.hub.channel.Exposure;
import io.sluice.hub.channel.Funder;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.NodeContexts;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.channel.RefusalCounter;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.channel.RunningChannels;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.wire.bus.Bus;

/**
 * What each machine of a node reads at its start, and builds its channels from. Only the wiring
 * uses it.
 */
public record ChannelParts(
    LocalNode local,
    Chains chains,
    DataLosses losses,
    ChannelDirectory directory,
    Settings settings,
    HopPricing pricing,
    RiskTotals risks) {

  /** It blocks. */
  public static ChannelParts read(
      MachineResources resources, Bus bus, Chains chains, DataLosses losses) {
    Database database = resources.database();
    Scheduler scheduler = resources.scheduler();
    Settings settings =
        new Settings(
            database,
            resources.config(),
            chains,
            scheduler.clock(),
            database.read(SettingTable::all).join());
    return new ChannelParts(
        new LocalNode(resources.signer(), resources.config().hub(), bus, scheduler),
        chains,
        losses,
        new ChannelDirectory(database, chains, settings, database.read(ChannelTable::all).join()),
        settings,
        new HopPricing(settings, chains, scheduler.clock()),
        new RiskTotals());
  }

  /** The limit on what a node with no gas lets its counterparties owe it. */
  Trust trust() {
    return new UnpaidLocks(local, chains, directory, settings).trust(risks);
  }

  public ChannelBehaviors behaviors(
      History history,
      Funder funder,
      RefusalCounter refusals,
      OtherMachines machines,
      MeterRegistry metrics) {
    NodeContexts contexts =
        new NodeContexts(
            local,
            chains,
            directory,
            settings,
            losses,
            new Relay(chains, directory, settings, pricing),
            new Exposure(chains, directory, machines, risks));
    return new ChannelBehaviors(
        local.scheduler(),
        contexts,
        new EffectRunner.Targets(local, chains, history, funder, refusals, losses),
        directory,
        machines,
        new ChannelMeters(metrics, chains),
        new RunningChannels());
  }

  public Channels channels(OtherMachines machines, ChannelActors actors) {
    return new Channels(local, chains, directory, losses, machines, actors);
  }

  public ChannelTraffic traffic(Channels channels, OtherMachines machines) {
    return new ChannelTraffic(local, chains, channels, losses, machines);
  }
}
