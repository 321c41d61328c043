package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.backup.OldData;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.checkout.Checkouts;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.history.HistoryStore;
import io.sluice.hub.home.Home;
import io.sluice.hub.payment.Addresses;
import io.sluice.hub.payment.ChannelHistory;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.web.WebListener;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.tcp.Endpoint;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What every machine of a node has.
 *
 * @param transport this machine's connections
 * @param failure completes if the machine cannot go on
 * @param feed completes once the machine has started
 */
public record MachineResources(
    Home home,
    NodeConfig config,
    Signer signer,
    Node.Options options,
    Database database,
    Transport transport,
    MeterRegistry metrics,
    CompletableFuture<Failure> failure,
    CompletableFuture<EventFeed> feed,
    Checkouts checkouts,
    WebListener web) {
  private static final Duration CATCH_UP_PATIENCE = Duration.ofSeconds(10);

  public Scheduler scheduler() {
    return options.scheduler();
  }

  public DataLosses claimDatabase() {
    List<LedgerId> ledgers = config.chains().stream().map(ChainConfig::ledger).toList();
    database.write(handle -> NodeTable.claim(handle, signer.address(), ledgers)).join();
    return new DataLosses(database, scheduler(), OldData::markWhileRunning);
  }

  /** It is closed with the parts, before the actor system. */
  public ChannelHistory openHistory(Teardown parts, ChannelParts shared, ActorSystem<?> system) {
    SealingKeyPair keys = new SealingKeyPair(signer);
    HistoryStore store =
        parts.add(
            new HistoryStore(
                system, database, scheduler(), shared.losses()::count, keys, failure::complete));
    return new ChannelHistory(
        store,
        new Invoices(
            shared.local(),
            invoiceKeys(shared.losses()),
            store,
            database,
            shared.chains(),
            shared.directory(),
            shared.trust(),
            new Addresses(
                shared.local(), shared.chains(), shared.directory(), shared.losses(), keys)));
  }

  /** Null for a node with no open port. */
  public @Nullable Endpoint listen() {
    Endpoint wanted = config.wireListen();
    return wanted == null
        ? null
        : new Endpoint(
            wanted.host(),
            transport
                .listen(
                    new InetSocketAddress(wanted.host(), wanted.port()), config.proxies().wire())
                .getPort());
  }

  /**
   * A live node needs no restart. A ready one can sign. Alarms are for those who have the token.
   */
  public NodeHealth health(Chains chains, boolean inService) {
    boolean live = !failure.isDone();
    return new NodeHealth(
        live, live && inService && database.outage().isEmpty() && isCurrent(chains));
  }

  /**
   * A node that is behind refuses payments, so it gives its watchers a moment before it takes any.
   */
  void awaitCurrent(Chains chains) {
    scheduler().until(() -> isCurrent(chains), CATCH_UP_PATIENCE).join();
  }

  /**
   * A restored or new database has forgotten which invoices were paid and used, so it gets another
   * key.
   */
  private Supplier<InvoiceKey> invoiceKeys(DataLosses losses) {
    String lineage = database.read(NodeTable::lineage).join();
    Map<NodeTable.Past, InvoiceKey> keys = new ConcurrentHashMap<>();
    return () -> keys.computeIfAbsent(losses.past(), past -> invoiceKey(past, lineage));
  }

  private InvoiceKey invoiceKey(NodeTable.Past past, String lineage) {
    String purpose =
        "Sluice invoice key, version 1: " + past.restores() + " " + lineage + past.invoiceSalt();
    // Signatures are deterministic, this one never leaves the process, and no peer can get a
    // SHA-256 hash signed.
    return new InvoiceKey(
        Hashes.sha256(
            signer.sign(Hashes.sha256(purpose.getBytes(StandardCharsets.UTF_8))).toBytes()));
  }

  private static boolean isCurrent(Chains chains) {
    return chains.all().stream().allMatch(chain -> chain.view().fresh());
  }
}
