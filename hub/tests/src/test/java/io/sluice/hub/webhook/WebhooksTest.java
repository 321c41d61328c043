package io.sluice.hub.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluice.api.event.AlarmInfo;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.webhook.CreatedWebhook;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.backup.OldData;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.time.MovedTime;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.webhook.WebhookReceiver.Post;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.protocol.value.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Deliveries from a real database to a real port, on a moved clock. */
class WebhooksTest {
  private final MovedTime time = new MovedTime();
  private final Scheduler scheduler = new Scheduler(time);
  private final MeterRegistry metrics = new SimpleMeterRegistry();
  private Database database;
  private EventFeed feed;
  private Webhooks webhooks;
  private WebhookReceiver shop;

  @BeforeEach
  void start(@TempDir Path directory) throws IOException {
    database = Database.create(directory);
    feed = new EventFeed(database, scheduler, new Chains(List.of()));
    shop = new WebhookReceiver();
    webhooks = load();
  }

  @AfterEach
  void stop() {
    feed.close();
    webhooks.close();
    shop.close();
    time.cancelAll();
    database.close();
  }

  @Test
  void itsOwnEventsArriveSignedAndInOrderWhileAnotherEndpointHangs() throws IOException {
    raise("from before");
    CompletableFuture<Integer> late = new CompletableFuture<>();
    try (WebhookReceiver hung = new WebhookReceiver()) {
      hung.status = event -> late.join();
      String other = create(hung).secret();
      CreatedWebhook made = create(shop, "alarm.raised");

      raise("één ☕", "two");
      add(List.of(new NodeEvent.NodeRestored()));
      raise("three");

      eventually().until(() -> info(made).lastSuccessAt() != null && shop.taken().size() == 3);
      assertThat(shop.taken())
          .map(post -> post.verified(made.secret()).at("/data/message").asText())
          .containsExactly("één ☕", "two", "three");
      assertThatThrownBy(() -> shop.taken().get(0).verified(other)).isInstanceOf(Error.class);
      assertThat(made.toString()).doesNotContain(made.secret());
      assertThat(hung.posts).isEmpty();

      assertThat(webhooks.delete(made.info().webhookId()).join()).isTrue();
      raise("four");
      late.complete(200);
      eventually().until(() -> hung.taken().size() == 5);
      assertThat(shop.posts).hasSize(3);
    }
  }

  @Test
  void aBacklogOutlivesPruningAndARestartAndKeepsItsIds() {
    shop.status = event -> 503;
    CreatedWebhook made = create(shop, "alarm");
    raise(IntStream.range(0, 600).mapToObj(Integer::toString).toArray(String[]::new));
    raise("last");

    // The backlog is counted apart, and may be complete before the first try has ended.
    asTimePasses(() -> info(made).status() == WebhookInfo.Status.FAILING);
    asTimePasses(() -> info(made).backlog() == 601 && !webhooks.alarms().isEmpty());

    assertThat(info(made).lastError()).isEqualTo("it answered HTTP 503");
    assertThat(info(made).nextTryAt()).isNotNull();
    assertThat(metrics.get("sluice.webhook.backlog").gauge().value()).isPositive();

    webhooks.close();
    Instant later = scheduler.now().plusSeconds(1);
    database.write(handle -> EventTable.prune(handle, later)).join();
    shop.status = event -> 200;
    webhooks = load();

    asTimePasses(() -> idsOf(shop.taken()).size() == 601 && info(made).backlog() == 0);
    assertThat(idsOf(shop.posts)).hasSize(601);
    assertThat(shop.taken()).allSatisfy(post -> post.verified(made.secret()));
    assertThat(info(made).status()).isEqualTo(WebhookInfo.Status.OK);
    assertThat(webhooks.alarms()).isEmpty();
    asTimePasses(
        () -> {
          database.write(handle -> EventTable.prune(handle, later)).join();
          return database.read(EventTable::pruned).join() == 600;
        });
  }

  @Test
  void anEventThatIsAlwaysRefusedHoldsUpNoOtherAndNoRedirectIsFollowed() {
    shop.answerHeaders.put("Location", "/elsewhere");
    shop.status = event -> event.toString().contains("refused") ? 307 : 200;
    CreatedWebhook made = create(shop);

    raise("refused", "second");
    asTimePasses(() -> shop.taken().size() == 1 && shop.posts.size() > 4);
    raise("third");

    eventually().until(() -> shop.taken().size() == 2 && info(made).backlog() == 1);
    assertThat(info(made).lastError()).contains("307", "no redirect");
    assertThat(shop.posts).map(Post::path).containsOnly("/hook");
    assertThat(idsOf(shop.posts)).hasSize(3);
  }

  @Test
  void aCursorThatOldDataGivesOutAgainGetsAnotherId() {
    CreatedWebhook made = create(shop);
    raise("lost");
    asTimePasses(() -> database.read(WebhookTable::all).join().get(0).progress().position() == 1);
    webhooks.close();

    database
        .write(
            handle ->
                handle.execute("DELETE FROM event_batch")
                    + handle.execute("UPDATE webhook SET position = 0"))
        .join();
    raise("new");
    webhooks = load();

    eventually().until(() -> shop.taken().size() == 2);
    assertThat(shop.taken())
        .map(post -> post.verified(made.secret()).get("cursor").asText())
        .containsOnly("1");
    assertThat(idsOf(shop.taken())).hasSize(2);
  }

  @Test
  void anEndpointThatIsGoneGetsNothingMoreUntilItIsResumed() {
    shop.status = event -> 410;
    CreatedWebhook made = create(shop);
    raise("first", "second");
    asTimePasses(() -> stored().disabled() != null);
    webhooks.close();
    webhooks = load();
    shop.status = event -> 200;
    raise("third");

    asTimePasses(() -> info(made).backlog() == 3);
    assertThat(shop.posts).hasSize(1);
    assertThat(info(made).lastError()).contains("disabled", "410", "resume");
    assertThat(info(made).nextTryAt()).isNull();
    assertThat(webhooks.alarms()).singleElement().asString().contains("is disabled");

    assertThat(resume(made).disabledAt()).isNull();
    asTimePasses(() -> shop.taken().size() == 3);
    assertThat(stored().disabled()).isNull();
  }

  @Test
  void aWebhookFromOldDataIsToldOfTheRestoreAndNoMoreUntilItIsResumed() {
    CreatedWebhook made = create(shop, "alarm");
    webhooks.close();
    database
        .write(
            handle -> {
              OldData.mark(handle);
              return true;
            })
        .join();
    raise("private");
    webhooks = load();

    asTimePasses(() -> info(made).backlog() == 1 && !shop.posts.isEmpty());
    assertThat(shop.posts)
        .map(post -> post.verified(made.secret()).get("type").asText())
        .containsExactly("node.restored");
    assertThat(info(made).status()).isEqualTo(WebhookInfo.Status.FAILING);

    resume(made);
    asTimePasses(() -> shop.taken().size() == 2);
    assertThat(shop.taken().get(1).body()).contains("private");
  }

  @Test
  void anAbandonedWebhookKeepsNoEventsAndGoesOnWithThoseThatAreLeft() {
    CreatedWebhook made = create(shop);
    webhooks.close();
    WebhookTable.Disabled longAgo =
        new WebhookTable.Disabled(
            WebhookTable.Cause.GONE, scheduler.now().minus(Duration.ofDays(31)));
    database
        .write(
            handle -> {
              WebhookTable.disableAll(handle, longAgo);
              return true;
            })
        .join();
    raise("pruned");
    raise("left");
    webhooks = load();
    Instant later = scheduler.now().plusSeconds(1);
    assertThat(database.write(handle -> EventTable.prune(handle, later)).join()).isZero();

    time.advance(Duration.ofHours(1));
    asTimePasses(() -> database.write(handle -> EventTable.prune(handle, later)).join() == 1);
    assertThat(info(made).lastError()).contains("30 days");

    resume(made);
    asTimePasses(() -> info(made).lastSuccessAt() != null && info(made).backlog() == 0);
    assertThat(shop.posts).singleElement().extracting(Post::body).asString().contains("left");
  }

  @Test
  void aWebhookIsAbandonedOnceNewEventsHaveWaitedForThirtyDays() {
    Instant now = create(shop).info().createdAt();
    DeliveryState state = new DeliveryState(stored());
    WebhookEndpoint.Fault fault = new WebhookEndpoint.Fault("", Duration.ZERO, false);
    for (int i = 0; i < DeliveryState.MOST_SET_ASIDE; i++) {
      state.abandonIfStuck(now.plus(Duration.ofDays(31)));
      state.onFailure(new WebhookTable.Delivery("id" + i, now, Bytes.EMPTY), fault, now);
    }

    state.abandonIfStuck(now.plus(Duration.ofDays(29)));
    assertThat(state.whyDisabled()).isNull();
    state.abandonIfStuck(now.plus(Duration.ofDays(31)));
    assertThat(state.whyDisabled()).isEqualTo(WebhookTable.Cause.ABANDONED);
  }

  @Test
  void pausesDoubleUpToFiveMinutesOrLastAsLongAsTheEndpointAsks() {
    CreatedWebhook made = create(shop);
    DeliveryState state = new DeliveryState(database.read(WebhookTable::all).join().get(0));
    Instant now = made.info().createdAt();
    WebhookTable.Delivery delivery = new WebhookTable.Delivery("id", now, Bytes.of(new byte[0]));
    List<Long> pauses = new ArrayList<>();

    for (long asked : new long[] {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 900, 99_999}) {
      state.onFailure(
          delivery, new WebhookEndpoint.Fault("", Duration.ofSeconds(asked), false), now);
      Instant next = state.info().nextTryAt();
      assertThat(state.due(next.minusMillis(1))).isEmpty();
      assertThat(state.due(next)).containsExactly(delivery);
      pauses.add(Duration.between(now, next).toSeconds());
      now = next;
    }

    assertThat(pauses)
        .containsExactly(1L, 2L, 4L, 8L, 16L, 32L, 64L, 128L, 256L, 300L, 900L, 3600L);
  }

  private WebhookTable.Row stored() {
    return database.read(WebhookTable::all).join().get(0);
  }

  private WebhookInfo resume(CreatedWebhook made) {
    return webhooks.resume(made.info().webhookId()).orElseThrow().join();
  }

  private Webhooks load() {
    return new Webhooks(
        new Webhooks.Parts(database, scheduler, CompletableFuture.completedFuture(feed), metrics));
  }

  private CreatedWebhook create(WebhookReceiver receiver, String... types) {
    return webhooks.create(receiver.url(), List.of(types)).join().orElseThrow();
  }

  private WebhookInfo info(CreatedWebhook made) {
    return webhooks.all().stream()
        .filter(info -> info.webhookId().equals(made.info().webhookId()))
        .findFirst()
        .orElseThrow();
  }

  private void raise(String... messages) {
    add(
        Stream.of(messages)
            .map(text -> new NodeEvent.AlarmRaised(new AlarmInfo("id", text)))
            .toList());
  }

  private void add(List<? extends NodeEvent> events) {
    database
        .write(
            handle -> {
              EventWriter writer = EventWriter.batch(handle, scheduler.now());
              events.forEach(writer::add);
              writer.flush();
              return events.size();
            })
        .join();
  }

  private static Set<String> idsOf(Collection<Post> posts) {
    return posts.stream().map(Post::id).collect(Collectors.toSet());
  }

  private void asTimePasses(BooleanSupplier condition) {
    eventually()
        .until(
            () -> {
              time.advance(Duration.ofSeconds(10));
              return condition.getAsBoolean();
            });
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(25));
  }
}
