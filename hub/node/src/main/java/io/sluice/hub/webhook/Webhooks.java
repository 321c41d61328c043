package io.sluice.hub.webhook;

import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.api.webhook.CreatedWebhook;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The node's webhooks, each with its sender. In a cluster the lead has them. */
public final class Webhooks implements AutoCloseable {
  public static final int MOST = 16;

  static final String ID_PREFIX = "wh_";

  private static final int ID_BYTES = 8;
  private static final Duration LAST_SAVE = Duration.ofSeconds(2);

  private final Parts parts;
  private final Map<String, WebhookSender> senders = new ConcurrentHashMap<>();
  private final SecureRandom random = new SecureRandom();
  private boolean closed;

  /**
   * What all senders share.
   *
   * @param feed the machine's only one, so that events never take a second reader from payments. It
   *     comes once the machine has started.
   */
  public record Parts(
      Database database,
      Scheduler scheduler,
      CompletableFuture<EventFeed> feed,
      MeterRegistry metrics) {}

  /** It blocks, and goes on with the stored webhooks. */
  public Webhooks(Parts parts) {
    this.parts = parts;
    replaceAll(parts.database().read(WebhookTable::all).join());
  }

  /** Empty if the node has the most that it may. */
  public CompletableFuture<Optional<CreatedWebhook>> create(String url, List<String> types) {
    Bytes32 secret = Bytes32.random(random);
    WebhookTable.Target target =
        new WebhookTable.Target(
            ID_PREFIX + HexFormat.of().formatHex(Bytes32.random(random).toBytes(), 0, ID_BYTES),
            url,
            types,
            secret,
            parts.scheduler().now().truncatedTo(ChronoUnit.MILLIS));
    String shown = "whsec_" + Base64.getEncoder().encodeToString(secret.toBytes());
    return parts
        .database()
        .write(
            handle ->
                WebhookTable.count(handle) < MOST
                    ? Optional.of(WebhookTable.insert(handle, target))
                    : Optional.<WebhookTable.Row>empty())
        .thenApplyAsync(
            stored -> stored.map(row -> new CreatedWebhook(shown, start(row))), parts.scheduler());
  }

  /** Oldest first. */
  public List<WebhookInfo> all() {
    return senders.values().stream()
        .map(WebhookSender::info)
        .sorted(Comparator.comparing(WebhookInfo::createdAt).thenComparing(WebhookInfo::webhookId))
        .toList();
  }

  /** Empty if there is none with this id. */
  public Optional<CompletableFuture<WebhookInfo>> resume(String id) {
    return Optional.ofNullable(senders.get(id)).map(WebhookSender::resume);
  }

  /** False if there is none with this id. */
  public CompletableFuture<Boolean> delete(String id) {
    if (!senders.containsKey(id)) {
      return CompletableFuture.completedFuture(false);
    }
    return parts
        .database()
        .write(handle -> WebhookTable.delete(handle, id))
        .whenCompleteAsync(
            (found, error) -> {
              if (error == null) {
                Optional.ofNullable(senders.remove(id)).ifPresent(WebhookSender::close);
              }
            },
            parts.scheduler().blocking());
  }

  public List<String> alarms() {
    return senders.values().stream().flatMap(sender -> sender.alarm().stream()).sorted().toList();
  }

  /** For a database that has lost commits: what is stored counts, and not what memory says. */
  public void reload() {
    parts
        .scheduler()
        .background()
        .watch(
            "loading webhooks",
            parts
                .database()
                .read(WebhookTable::all)
                .thenAcceptAsync(this::replaceAll, parts.scheduler().blocking()));
  }

  /** It stores the progress, so that a clean restart repeats only what was under way. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    senders.values().forEach(WebhookSender::close);
    CompletableFuture<Void> saved =
        CompletableFuture.allOf(
            senders.values().stream()
                .map(WebhookSender::save)
                .toArray(CompletableFuture<?>[]::new));
    parts.scheduler().completeAfter(LAST_SAVE, saved.exceptionally(error -> null)).join();
  }

  private synchronized void replaceAll(List<WebhookTable.Row> rows) {
    senders.values().forEach(WebhookSender::close);
    senders.clear();
    rows.forEach(this::start);
  }

  private synchronized WebhookInfo start(WebhookTable.Row row) {
    if (!closed) {
      senders.computeIfAbsent(row.target().id(), id -> new WebhookSender(row, parts));
    }
    return new DeliveryState(row).info();
  }
}
