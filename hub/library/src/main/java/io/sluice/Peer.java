package io.sluice;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.Grant;
import io.sluice.hub.home.Home;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.node.Node;
import io.sluice.hub.time.Polling;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.stream.ConsumerRules;
import io.sluice.protocol.value.Address;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A running peer. Any thread may use it. Its futures fail with {@link RpcException}, and complete
 * on threads that an application is free to block.
 */
public final class Peer implements AutoCloseable {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  private final Home home;
  private final Node node;
  private final String address;
  private final Currencies currencies;
  private final Executor threads;
  private final ByteCounts byteCounts = new ByteCounts(this);
  private volatile boolean closed;

  Peer(Home home, Node node, String address, Currencies currencies, Executor threads) {
    this.home = home;
    this.node = node;
    this.address = address;
    this.currencies = currencies;
    this.threads = threads;
  }

  /** Begins to set up the peer that keeps its key, settings and channels in this directory. */
  public static PeerBuilder at(Path home) {
    return new PeerBuilder(home);
  }

  /** Returns the peer's address, which names it to others and holds its funds on chain. */
  public String address() {
    return address;
  }

  /**
   * Reads an amount such as {@code 1.5 ETH} exactly, or throws {@link IllegalArgumentException}.
   */
  public Money money(String amount) {
    return currencies.parse(amount, null);
  }

  /** Reads an amount on one of several chains. */
  public Money money(String amount, long chainId) {
    return currencies.parse(amount, chainId);
  }

  /** Opens a new channel with {@code 0xADDRESS@host:port}, off chain and free. */
  public CompletableFuture<Channel> open(String hub) {
    return channel("chan_setup", Json.object().put("counterpartyIdentifier", hub));
  }

  /** Opens a new channel on one of several chains. */
  public CompletableFuture<Channel> open(String hub, long chainId) {
    return channel(
        "chan_setup", Json.object().put("counterpartyIdentifier", hub).put("chainId", chainId));
  }

  /** Lists the peer's channels, oldest first, closed ones too. */
  public CompletableFuture<List<Channel>> channels() {
    return channelsAfter(List.of());
  }

  /** Moves funds from the peer's address into a channel, and completes once they can be spent. */
  public CompletableFuture<Channel> deposit(Channel channel, Money amount) {
    return channel("chan_deposit", paramsIn(channel, amount));
  }

  /** Deposits under an id of the application's. Repeating it, also after a crash, adds nothing. */
  public CompletableFuture<Channel> deposit(Channel channel, Money amount, String paymentId) {
    return channel("chan_deposit", paramsIn(channel, amount).put("paymentId", paymentId));
  }

  /**
   * Takes funds out to an address, and completes once that is confirmed. The channel stays open.
   */
  public CompletableFuture<Channel> withdraw(Channel channel, Money amount, String recipient) {
    return channel("chan_withdraw", paramsIn(channel, amount).put("recipient", recipient));
  }

  /**
   * Withdraws under an id of the application's. Repeating it, also after a crash, takes no more.
   */
  public CompletableFuture<Channel> withdraw(
      Channel channel, Money amount, String recipient, String paymentId) {
    return channel(
        "chan_withdraw",
        paramsIn(channel, amount).put("recipient", recipient).put("paymentId", paymentId));
  }

  /** Closes a channel with its other party, and completes once it is paid out. */
  public CompletableFuture<Channel> closeChannel(Channel channel) {
    return channel("chan_close", paramsOf(channel)).thenCompose(this::onceClosed);
  }

  /** Makes an invoice that can be paid for an hour. */
  public CompletableFuture<Invoice> invoice(Money amount, String memo) {
    return call(
            "invoice_create", amount.toParams().put("chainId", amount.chainId()).put("memo", memo))
        .thenApply(Invoice::new);
  }

  /** Pays an invoice, with fees of at most 1%, and completes once the payment has succeeded. */
  public CompletableFuture<Payment> pay(String invoice) {
    return pay(invoice, UUID.randomUUID().toString());
  }

  /** Pays under an id of the application's. Repeating it, also after a crash, never pays twice. */
  public CompletableFuture<Payment> pay(String invoice, String paymentId) {
    return call("pay_send", Json.object().put("invoice", invoice).put("paymentId", paymentId))
        .thenCompose(
            payment -> {
              if (payment.has("failure")) {
                JsonNode why = payment.path("failure");
                Failure failure =
                    new Failure(
                        Reason.valueOf(why.path("reason").asText()),
                        why.path("message").asText(),
                        why.has("node") ? Address.parse(why.path("node").asText()) : null);
                throw Errors.of(new RefusedException(failure));
              }
              return payment.path("status").asText().equals("pending")
                  ? pay(invoice, paymentId)
                  : completedFuture(new Payment(payment, currencies));
            });
  }

  /** Tells a listener of each event from now on. */
  public Subscription listen(Consumer<Event> listener) {
    return listen(
        call("events_list", Json.object().put("limit", 1)).join().path("cursor").asText(),
        listener);
  }

  /**
   * Tells a listener of each event after a {@linkplain Event#cursor cursor}, which is "0" for all.
   */
  public Subscription listen(String cursor, Consumer<Event> listener) {
    return new Subscription(
        this,
        "events_list",
        Json.object().put("after", cursor),
        "events",
        event -> listener.accept(new Event(event, currencies)));
  }

  /**
   * Wraps an HTTP client in one that pays at most a price for each request, and a budget in all.
   */
  public PayingClient paying(HttpClient http, Money maxPrice, Money budget) {
    return new PayingClient(this, http, maxPrice, budget);
  }

  /** Makes an offer on which consumers can open metered streams for a day. */
  public CompletableFuture<String> offerStream(
      Money perHour, Money perGiB, Money maxUnpaid, String memo) {
    return call(
            "stream_offer",
            Json.object()
                .put("chainId", maxUnpaid.chainId())
                .put("assetId", maxUnpaid.assetId())
                .put("pricePerHour", perHour.inAssetOf(maxUnpaid).toString())
                .put("pricePerGiB", perGiB.inAssetOf(maxUnpaid).toString())
                .put("maxUnpaid", maxUnpaid.units().toString())
                .put("memo", memo))
        .thenApply(offer -> offer.path("offer").asText());
  }

  /**
   * Takes an offer in the budget's asset. The peer then pays each bill that its own counts bear
   * out.
   */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget) {
    return openStream(offer, budget, ConsumerRules.DEFAULT_LEEWAY_BYTES);
  }

  /**
   * Takes an offer, and lets the provider's count lead its own by this many bytes, and not by 1
   * MiB.
   */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget, long leewayBytes) {
    return openStream(Json.object().put("offer", offer).put("leewayBytes", leewayBytes), budget);
  }

  /** Takes an offer under an id of the application's. Repeating it gives the same stream. */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget, String paymentId) {
    return openStream(Json.object().put("offer", offer).put("paymentId", paymentId), budget);
  }

  private CompletableFuture<MeteredStream> openStream(ObjectNode params, Money budget) {
    return call("stream_quote", Json.object().set("offer", params.get("offer")))
        .thenCompose(
            terms ->
                stream(
                    "stream_open",
                    params.put(
                        "budget",
                        budget
                            .inAssetOf(
                                currencies.of(
                                    terms.path("chainId"),
                                    terms.path("assetId"),
                                    terms.path("maxUnpaid")))
                            .toString())));
  }

  /** Looks up a metered stream, on either side. */
  public CompletableFuture<MeteredStream> stream(String id) {
    return stream("stream_get", Json.object().put("streamId", id));
  }

  /**
   * Sends up to 4,096 bytes to {@code 0xNODE@0xHUB}, signed and sealed to that node. They may be
   * lost.
   */
  public CompletableFuture<@Nullable Void> send(String recipient, String type, byte[] payload) {
    return call(
            "message_send",
            Json.object()
                .put("recipient", recipient)
                .put("type", type)
                .put("payload", Base64.getEncoder().encodeToString(payload)))
        .thenRun(() -> {});
  }

  /** Tells a listener of each message of a type, beginning with those that the peer still has. */
  public Subscription receive(String type, Consumer<Message> listener) {
    return new Subscription(
        this,
        "message_list",
        Json.object().put("type", type),
        "messages",
        message -> listener.accept(new Message(message)));
  }

  /** Calls any method of the JSON-RPC API, through the same layers as a call from outside. */
  public CompletableFuture<JsonNode> call(String method, JsonNode params) {
    return node.api()
        .handle(ApiCall.by(Grant.OWNER, method, params.deepCopy()))
        .whenCompleteAsync((result, error) -> {}, threads);
  }

  /**
   * Returns a future that completes, with the cause, if the database fails or a channel meets a
   * fatal error, as a {@link Wallet} can throw. The peer then signs nothing until it is started
   * again.
   */
  public CompletableFuture<String> failure() {
    return node.failure().thenApplyAsync(Failure::detail, threads).toCompletableFuture();
  }

  /** Stops the peer and lets go of its home. Its channels stay open, and unwatched. */
  @Override
  public void close() {
    closed = true;
    try (home) {
      node.close();
    }
  }

  Path directory() {
    return home.directory();
  }

  ByteCounts byteCounts() {
    return byteCounts;
  }

  Executor threads() {
    return threads;
  }

  boolean isClosed() {
    return closed;
  }

  private CompletableFuture<Channel> channel(String method, JsonNode params) {
    return call(method, params).thenApply(this::channelOf);
  }

  private CompletableFuture<MeteredStream> stream(String method, JsonNode params) {
    return call(method, params).thenApply(json -> new MeteredStream(this, json, currencies));
  }

  private Channel channelOf(JsonNode json) {
    return new Channel(json, address, currencies);
  }

  private CompletableFuture<List<Channel>> channelsAfter(List<Channel> earlier) {
    ObjectNode params =
        Json.object().put("after", earlier.isEmpty() ? null : earlier.get(earlier.size() - 1).id());
    return call("chan_getChannelStates", params)
        .thenCompose(
            page ->
                page.isEmpty()
                    ? completedFuture(earlier)
                    : channelsAfter(
                        Stream.concat(earlier.stream(), page.valueStream().map(this::channelOf))
                            .toList()));
  }

  /** A loop, not a chain of futures: a close that turns into a dispute can take days. */
  private CompletableFuture<Channel> onceClosed(Channel closing) {
    return CompletableFuture.supplyAsync(
        () -> {
          Channel now = closing;
          while (!now.status().equals("closed")) {
            if (!now.status().matches("closing|disputed")) {
              throw Errors.of(
                  Reason.CHANNEL_NOT_OPEN.exception(
                      "the close stopped: the channel is " + now.status()));
            }
            Polling.pause(POLL_INTERVAL);
            now = channel("chan_getChannelState", paramsOf(closing)).join();
          }
          return now;
        },
        threads);
  }

  private static ObjectNode paramsOf(Channel channel) {
    return Json.object().put("channelAddress", channel.id());
  }

  private static ObjectNode paramsIn(Channel channel, Money amount) {
    if (channel.chainId() != amount.chainId()) {
      throw new IllegalArgumentException(
          "the channel is on chain "
              + channel.chainId()
              + ", and the amount on "
              + amount.chainId());
    }
    return amount.toParams().put("channelAddress", channel.id());
  }
}
