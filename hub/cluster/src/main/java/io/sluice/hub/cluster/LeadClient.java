package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.secret;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Funder;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.RefusalCounter;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.HalfCodec;
import io.sluice.persistence.journal.ReportCodec;
import io.sluice.persistence.journal.SnapshotCodec;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/**
 * A machine's use of the lead: it takes in the lead's status, and passes on what its channels need.
 */
public final class LeadClient implements History, Funder, RefusalCounter {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final ClusterLinks links;
  private final Map<Long, SharedChain> chains = new HashMap<>();
  private final Database database;
  private final Settings settings;
  private final ChannelDirectory directory;

  // Only the reading of the lead's status uses these.
  private CompletableFuture<?> reload = CompletableFuture.completedFuture(null);
  private volatile String settingsRead = "";
  private long channelsLastHeardOf;

  public LeadClient(
      ClusterLinks links,
      List<SharedChain> chains,
      Database database,
      Settings settings,
      ChannelDirectory directory) {
    this.links = links;
    this.database = database;
    this.settings = settings;
    this.directory = directory;
    chains.forEach(chain -> this.chains.put(chain.chainId(), chain));
    links.messenger.take(
        Sent.Packet.KindCase.LEAD_STATUS,
        packet -> hear(packet.getSender(), packet.getLeadStatus()));
    links.on(
        Sent.Fact.KindCase.REVEALED,
        (machine, fact) ->
            chain(fact.getRevealed().getChainId())
                .ifPresent(chain -> chain.learn(secret(fact.getRevealed().getSecret()))));
  }

  public CompletableFuture<?> reloadChannels() {
    return database.read(ChannelTable::all).thenAccept(rows -> rows.forEach(directory::index));
  }

  @Override
  public CompletableFuture<List<Optional<Outcome>>> claimInvoices(
      ChannelState channel, List<History.InvoiceLock> locks) {
    Sent.Packet.Builder packet = MachineMessenger.packet();
    Sent.Packet.ClaimInvoices.Builder claims =
        packet.getClaimInvoicesBuilder().setChannel(SnapshotCodec.write(channel));
    for (History.InvoiceLock one : locks) {
      claims
          .addClaimsBuilder()
          .setLock(HalfCodec.write(one.lock()))
          .setPayeeData(Fields.wrap(one.payeeData().toBytes()))
          .setMeta(one.meta());
    }
    return links
        .askLead(packet, PATIENCE)
        .thenApply(
            answer -> Fields.each(answer.getOutcomes().getOutcomesList(), ValueCodec::readIfAny));
  }

  @Override
  public CompletableFuture<?> record(ChannelState channel, SortedMap<Long, Report> reports) {
    Sent.Packet.Builder packet = MachineMessenger.packet();
    Sent.Packet.RecordReports.Builder record =
        packet.getRecordReportsBuilder().setChannel(SnapshotCodec.write(channel));
    reports.forEach((number, report) -> record.putReports(number, ReportCodec.write(report)));
    return links.askLead(packet, PATIENCE);
  }

  @Override
  public void fund(ChannelState channel, RelayMessage.Forward forward, Amount missing) {
    Sent.Packet.Builder packet = MachineMessenger.packet();
    packet
        .getFundBuilder()
        .setChannel(SnapshotCodec.write(channel))
        .setForward(InputCodec.writeRelayed(forward))
        .setMissing(Fields.bytes(missing));
    links.tellLead(packet);
  }

  @Override
  public void count(List<Refusal> refusals) {
    links.tellLead(MachineMessenger.packet().setRefusals(RefusalCodec.write(refusals)));
  }

  Optional<SharedChain> chain(long chainId) {
    return Optional.ofNullable(chains.get(chainId));
  }

  private void hear(String lead, Sent.LeadStatus status) {
    status
        .getViewsList()
        .forEach(view -> chain(view.getChainId()).ifPresent(chain -> chain.hear(view)));
    String settingsNow = lead + " " + status.getSettingsVersion();
    if (reload.isDone() && !lead.equals(links.members.self())) {
      if (!settingsNow.equals(settingsRead)) {
        reload = settings.reload().thenRun(() -> settingsRead = settingsNow);
      } else if (directory.all().size() < channelsLastHeardOf) {
        // Word of a new channel has had the time of one status to come by itself.
        reload = reloadChannels();
      }
    }
    channelsLastHeardOf = status.getChannels();
    links.ledBy(lead, status.getServing());
  }
}
