package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.hub.call.CallHandler;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Funder;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.RefusalCounter;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.journal.HalfCodec;
import io.sluice.persistence.journal.ReportCodec;
import io.sluice.persistence.journal.SnapshotCodec;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * The lead's side: it sends the lead's status, and does what the machines ask, its own among them.
 */
public final class LeadService implements AutoCloseable {
  private static final Duration BETWEEN_STATUSES = Duration.ofMillis(200);

  private final ClusterLinks links;
  private final List<SharedChain> chains;
  private final Settings settings;
  private final ChannelDirectory directory;
  private final Funder funder;
  private final Cancellable ticker;
  private volatile boolean serving;
  private volatile boolean closed;

  public LeadService(
      ClusterLinks links,
      List<SharedChain> chains,
      Settings settings,
      ChannelDirectory directory,
      History history,
      Funder funder,
      RefusalCounter refusals) {
    this.links = links;
    this.chains = chains;
    this.settings = settings;
    this.directory = directory;
    this.funder = funder;
    serve(Sent.Packet.KindCase.SUBMISSION, packet -> submit(packet.getSubmission()));
    serve(Sent.Packet.KindCase.READ_REVEALS, packet -> readReveals(packet.getReadReveals()));
    serve(Sent.Packet.KindCase.CLAIM_INVOICES, packet -> claim(history, packet.getClaimInvoices()));
    serve(
        Sent.Packet.KindCase.RECORD_REPORTS, packet -> record(history, packet.getRecordReports()));
    serve(Sent.Packet.KindCase.EXPECTATION, packet -> expect(packet.getExpectation()));
    serve(Sent.Packet.KindCase.FUND, packet -> fund(packet.getFund()));
    serve(
        Sent.Packet.KindCase.REFUSALS,
        packet -> {
          refusals.count(RefusalCodec.read(packet.getRefusals()));
          return done();
        });
    this.ticker =
        links.scheduler.tick("sending the lead's status", BETWEEN_STATUSES, this::sendLeadStatus);
  }

  /** Takes API calls from now on. The result gives those under way a moment, and refuses more. */
  public AutoCloseable open(CallHandler methods) {
    ApiRelay.Served calls = new ApiRelay.Served(methods, links.executor, links.scheduler);
    serve(Sent.Packet.KindCase.API_CALL, packet -> calls.answer(packet.getApiCall()));
    serving = true;
    return calls;
  }

  @Override
  public void close() {
    closed = true;
    ticker.close();
  }

  private void serve(Sent.Packet.KindCase kind, MachineMessenger.Handler handler) {
    links.messenger.answer(
        kind,
        packet ->
            closed
                ? CompletableFuture.failedFuture(ClusterLinks.noLead())
                : handler.answer(packet));
  }

  private void sendLeadStatus() {
    Sent.LeadStatus.Builder status =
        Sent.LeadStatus.newBuilder()
            .setServing(serving)
            .setSettingsVersion(settings.version())
            .setChannels(directory.all().size());
    chains.forEach(chain -> chain.report().ifPresent(status::addViews));
    links
        .members
        .all()
        .forEach(
            machine ->
                links.messenger.tell(machine, MachineMessenger.packet().setLeadStatus(status)));
  }

  private CompletableFuture<Sent.Answer> submit(Sent.Submission in) {
    Submission job = SubmissionCodec.read(in);
    links
        .scheduler
        .background()
        .watch(
            "sending a channel's transaction",
            own(in.getChainId()).submit(job.key(), job.call(), job.deadline()));
    return done();
  }

  private CompletableFuture<Sent.Answer> expect(Sent.Packet.Expectation in) {
    own(in.getChainId())
        .expect(
            new Expectation(
                Expectation.Kind.valueOf(in.getKind()), Instant.ofEpochSecond(in.getSince())));
    return done();
  }

  private CompletableFuture<Sent.Answer> readReveals(Sent.Packet.ReadReveals in) {
    return own(in.getChainId())
        .readReveals(Set.copyOf(each(in.getHashesList(), hash -> new LockHash(word(hash)))))
        .thenApply(record -> Sent.Answer.newBuilder().setReveals(ValueCodec.write(record)).build());
  }

  private static CompletableFuture<Sent.Answer> claim(
      History history, Sent.Packet.ClaimInvoices in) {
    return history
        .claimInvoices(
            SnapshotCodec.read(in.getChannel()),
            each(
                in.getClaimsList(),
                one ->
                    new History.InvoiceLock(
                        HalfCodec.read(one.getLock()),
                        Bytes.of(one.getPayeeData().toByteArray()),
                        one.getMeta())))
        .thenApply(
            outcomes -> {
              Sent.Answer.Builder answer = Sent.Answer.newBuilder();
              answer.getOutcomesBuilder().addAllOutcomes(each(outcomes, ValueCodec::writeIfAny));
              return answer.build();
            });
  }

  private static CompletableFuture<Sent.Answer> record(
      History history, Sent.Packet.RecordReports in) {
    SortedMap<Long, Report> reports = new TreeMap<>();
    in.getReportsMap().forEach((number, report) -> reports.put(number, ReportCodec.read(report)));
    return history
        .record(SnapshotCodec.read(in.getChannel()), reports)
        .thenCompose(stored -> done());
  }

  private CompletableFuture<Sent.Answer> fund(Sent.Packet.Fund in) {
    funder.fund(
        SnapshotCodec.read(in.getChannel()),
        InputCodec.readForward(in.getForward()),
        amount(in.getMissing()));
    return done();
  }

  private Chain own(long chainId) {
    return chains.stream()
        .filter(chain -> chain.chainId() == chainId)
        .findFirst()
        .orElseThrow(() -> Reason.UNKNOWN_CHAIN.exception("the lead is not on chain " + chainId))
        .own();
  }

  private static CompletableFuture<Sent.Answer> done() {
    return CompletableFuture.completedFuture(Sent.Answer.getDefaultInstance());
  }
}
