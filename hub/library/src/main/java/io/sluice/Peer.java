package io.sluice;

import static io.sluice.Arguments.depositOf;
import static io.sluice.Arguments.idFor;
import static io.sluice.Arguments.idOf;
import static io.sluice.Arguments.parse;
import static io.sluice.Arguments.parseHex;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.MovesFunds;
import io.sluice.api.Request;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.CloseChannel;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.GetChannels;
import io.sluice.api.channel.GetDepositAddress;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.channel.RequestCapacity;
import io.sluice.api.channel.WithdrawFromChannel;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.ListEvents;
import io.sluice.api.invoice.AddressInfo;
import io.sluice.api.invoice.CreateAddress;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.ListInvoices;
import io.sluice.api.message.ListMessages;
import io.sluice.api.message.SendMessage;
import io.sluice.api.node.AssetInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.setting.AddAsset;
import io.sluice.api.stream.GetStream;
import io.sluice.api.stream.OfferStream;
import io.sluice.api.stream.OpenStream;
import io.sluice.api.stream.QuoteStream;
import io.sluice.api.stream.StreamInfo;
import io.sluice.api.stream.StreamOfferInfo;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.Grant;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.Home;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.node.Node;
import io.sluice.hub.payment.TimedIds;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A running peer. Any thread may use it. Its futures fail with {@link io.sluice.rpc.RpcException},
 * and complete on threads that an application is free to block.
 */
public final class Peer implements AutoCloseable {
  private static final Backoff UNTIL_CLOSED =
      Backoff.endless(Duration.ofMillis(250), Duration.ofMillis(250));

  private final Home home;
  private final Node node;
  private final Address address;
  private final Currencies currencies;
  private final Scheduler scheduler;
  private final Executor threads;
  private final ByteCounts byteCounts = new ByteCounts(this);
  final BuyersWithTabs tabs = new BuyersWithTabs();
  private volatile boolean closed;

  Peer(
      Home home,
      Node node,
      Address address,
      Currencies currencies,
      Scheduler scheduler,
      Executor threads) {
    this.home = home;
    this.node = node;
    this.address = address;
    this.currencies = currencies;
    this.scheduler = scheduler;
    this.threads = threads;
  }

  /** Begins to set up the peer that keeps its key, settings and channels in this directory. */
  public static PeerBuilder at(Path home) {
    return new PeerBuilder(home);
  }

  /** Returns the peer's address, which names it to others and holds its funds on chain. */
  public String address() {
    return address.toString();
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

  /**
   * Starts to carry the ERC-20 token at this address, and gives its symbol. {@link AddAsset} also
   * takes a chain, and another symbol.
   */
  public CompletableFuture<String> addToken(String address) {
    return parseHex("assetId", address, Address::parse)
        .thenCompose(token -> call(new AddAsset(token)))
        .thenApply(AssetInfo::symbol);
  }

  /** Opens a new channel with {@code 0xADDRESS@host:port}, off chain and free. */
  public CompletableFuture<Channel> open(String hub) {
    return call(new OpenChannel(hub)).thenApply(this::channelOf);
  }

  /** Opens a new channel on one of several chains. */
  public CompletableFuture<Channel> open(String hub, long chainId) {
    return call(new OpenChannel(hub).withChainId(chainId)).thenApply(this::channelOf);
  }

  /** Lists the peer's channels, oldest first, closed ones too. */
  public CompletableFuture<List<Channel>> channels() {
    return channelsAfter(List.of());
  }

  /** Moves funds from the peer's address into a channel, and completes once they can be spent. */
  public CompletableFuture<Channel> deposit(Channel channel, Money amount) {
    return call(depositOf(channel, amount)).thenApply(this::channelOf);
  }

  /** Deposits under an id of the application's. Repeating it, also after a crash, adds nothing. */
  public CompletableFuture<Channel> deposit(Channel channel, Money amount, String paymentId) {
    return callOnce(depositOf(channel, amount), paymentId).thenApply(this::channelOf);
  }

  /** Gives an address for a token, such as USDC, whose transfers the hub deposits for a fee. */
  public CompletableFuture<DepositAddress> depositAddress(Channel channel, String symbol) {
    Money none = money("0 " + symbol, channel.chainId());
    return call(new GetDepositAddress(idFor(channel, none), none.token()))
        .thenApply(given -> DepositAddress.of(given, none, currencies));
  }

  /**
   * Takes funds out to an address, and completes once that is confirmed. The channel stays open.
   */
  public CompletableFuture<Channel> withdraw(Channel channel, Money amount, String recipient) {
    return withdraw(channel, amount, recipient, TimedIds.next().value());
  }

  /**
   * Withdraws under an id of the application's. Repeating it, also after a crash, takes no more.
   */
  public CompletableFuture<Channel> withdraw(
      Channel channel, Money amount, String recipient, String paymentId) {
    ChannelId id = idFor(channel, amount);
    return parseHex("recipient", recipient, Address::parse)
        .thenCompose(
            to ->
                callOnce(
                    new WithdrawFromChannel(id, amount.token(), amount.amount(), to), paymentId))
        .thenApply(receipt -> new Channel(receipt.channel(), receipt, address, currencies));
  }

  /**
   * Asks the hub to make an amount receivable, for a fee of at most 1%, and completes once it is.
   */
  public CompletableFuture<Channel> requestCapacity(Channel channel, Money amount) {
    return requestCapacity(channel, amount, TimedIds.next().value());
  }

  /** Asks under an id of the application's. Repeating it, also after a crash, pays one fee. */
  public CompletableFuture<Channel> requestCapacity(
      Channel channel, Money amount, String paymentId) {
    RequestCapacity request =
        new RequestCapacity(idFor(channel, amount), amount.token(), amount.amount());
    return callOnce(request, paymentId).thenApply(receipt -> channelOf(receipt.channel()));
  }

  /** Closes a channel with its other party, and completes once it is paid out. */
  public CompletableFuture<Channel> closeChannel(Channel channel) {
    ChannelId id = channel.info().channelAddress();
    return call(new CloseChannel(id))
        .thenCompose(closing -> poll(new GetChannel(id), Peer::isPaidOut, UNTIL_CLOSED))
        .thenApply(this::channelOf);
  }

  /** Makes an invoice that can be paid for an hour. */
  public CompletableFuture<Invoice> invoice(Money amount, String memo) {
    return invoice(
        new CreateInvoice(amount.amount(), amount.token())
            .withChainId(amount.chainId())
            .withMemo(memo));
  }

  /** Makes any invoice that the API can, such as one with a reference or a hold. */
  public CompletableFuture<Invoice> invoice(CreateInvoice request) {
    return call(request).thenApply(info -> new Invoice(info, this, currencies));
  }

  /** Reads one page of the peer's invoices, newest first. */
  public CompletableFuture<List<Invoice>> invoices(ListInvoices request) {
    return call(request)
        .thenApply(page -> page.stream().map(info -> new Invoice(info, this, currencies)).toList());
  }

  /** Reads one of the peer's invoices as it stands now, by its {@link Invoice#lockHash}. */
  public CompletableFuture<Invoice> findInvoice(String lockHash) {
    return parseHex("lockHash", lockHash, LockHash::parse)
        .thenCompose(hash -> call(new GetInvoice(hash)))
        .thenApply(info -> new Invoice(info, this, currencies));
  }

  /** Makes an address for a token, such as USDC, that anyone can pay any number of times. */
  public CompletableFuture<String> reusableAddress(String symbol, String memo) {
    Money none = money("0 " + symbol);
    return call(new CreateAddress(none.token(), none.chainId(), memo))
        .thenApply(AddressInfo::address);
  }

  /** Pays an invoice, with fees of at most 1%, and completes once the payment has succeeded. */
  public CompletableFuture<Payment> pay(String invoice) {
    return pay(new SendPayment(invoice));
  }

  /** Pays under an id of the application's. Repeating it, also after a crash, never pays twice. */
  public CompletableFuture<Payment> pay(String invoice, String paymentId) {
    return payOnce(new SendPayment(invoice), paymentId);
  }

  /** Pays under an id of the application's, with fees of at most this, in the invoice's asset. */
  public CompletableFuture<Payment> pay(String invoice, String paymentId, Money maxFee) {
    return currencies
        .inAssetOf(invoice, maxFee)
        .thenCompose(fee -> payOnce(new SendPayment(invoice).withMaxFee(fee), paymentId));
  }

  /** Pays an address, or an invoice with no amount, under an id. Only the payee reads the note. */
  public CompletableFuture<Payment> pay(
      String address, Money amount, String note, String paymentId) {
    return currencies
        .inAssetOf(address, amount)
        .thenCompose(units -> payOnce(new SendPayment(address, units).withNote(note), paymentId));
  }

  /**
   * Makes any payment that the API can, and completes once it has succeeded. It waits as long as
   * that takes, whatever the request's {@code waitSeconds}.
   */
  public CompletableFuture<Payment> pay(SendPayment request) {
    return new PaymentCall(this, request)
        .untilSucceeded()
        .thenApply(info -> new Payment(info, currencies));
  }

  /** Tells a listener of each event from now on. */
  public Subscription listen(Consumer<Event> listener) {
    return listen(call(new ListEvents().withLimit(1)).join().cursor().toString(), listener);
  }

  /**
   * Tells a listener of each event after a {@linkplain Event#cursor cursor}, which is "0" for all.
   */
  public Subscription listen(String cursor, Consumer<Event> listener) {
    return new Subscription(
        this,
        "events",
        () -> pages().eventsAfter(parse("after", cursor, EventCursor::parse).join()),
        listener);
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
    OfferStream request =
        new OfferStream(
            maxUnpaid.token(),
            perHour.inAssetOf(maxUnpaid),
            perGiB.inAssetOf(maxUnpaid),
            maxUnpaid.amount());
    return call(request.withChainId(maxUnpaid.chainId()).withMemo(memo))
        .thenApply(StreamOfferInfo::offer);
  }

  /**
   * Takes an offer in the budget's asset. The peer then pays each bill that its own counts bear
   * out.
   */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget) {
    return openStream(new OpenStream(offer, budget.amount()), budget);
  }

  /**
   * Takes an offer, and lets the provider's count lead its own by this many bytes, and not by 1
   * MiB.
   */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget, long leewayBytes) {
    return openStream(new OpenStream(offer, budget.amount()).withLeewayBytes(leewayBytes), budget);
  }

  /** Takes an offer under an id of the application's. Repeating it gives the same stream. */
  public CompletableFuture<MeteredStream> openStream(String offer, Money budget, String paymentId) {
    return idOf(paymentId)
        .thenCompose(
            id -> openStream(new OpenStream(offer, budget.amount()).withPaymentId(id), budget));
  }

  private CompletableFuture<MeteredStream> openStream(OpenStream request, Money budget) {
    return call(new QuoteStream(request.offer()))
        .thenApply(StreamOfferInfo::terms)
        .thenApply(
            terms ->
                budget.inAssetOf(
                    currencies.of(terms.chainId(), terms.assetId(), terms.maxUnpaid())))
        .thenCompose(sameAsset -> call(request))
        .thenApply(this::streamOf);
  }

  /** Looks up a metered stream, on either side. */
  public CompletableFuture<MeteredStream> stream(String id) {
    return parseHex("streamId", id, Bytes32::parse)
        .thenCompose(stream -> call(new GetStream(stream)))
        .thenApply(this::streamOf);
  }

  /**
   * Sends up to 4,096 bytes to {@code 0xNODE@0xHUB}, signed and sealed to that node. They may be
   * lost.
   */
  public CompletableFuture<@Nullable Void> send(String recipient, String type, byte[] payload) {
    return call(new SendMessage(type, Bytes.of(payload), recipient)).thenRun(() -> {});
  }

  /** Tells a listener of each message of a type, beginning with those that the peer still has. */
  public Subscription receive(String type, Consumer<Message> listener) {
    return new Subscription(
        this,
        "messages",
        () -> pages().messages(new ListMessages(type).withWaitSeconds(Subscription.WAIT)),
        listener);
  }

  /** Calls any method of the API, through the same layers as a call from outside. */
  public <R> CompletableFuture<R> call(Request<R> request) {
    return onApplicationThread(node.api().handle(request));
  }

  /** Calls a method by its JSON-RPC name, such as one that a layer of the application's adds. */
  public CompletableFuture<JsonNode> call(String method, JsonNode params) {
    return onApplicationThread(
        node.api().handle(ApiCall.by(Grant.OWNER, method, params.deepCopy())));
  }

  /**
   * Returns a future that completes, with the cause, if the database fails or a channel meets a
   * fatal error, as a {@link Wallet} can throw. The peer then signs nothing until it is started
   * again.
   */
  public CompletableFuture<String> failure() {
    return node.failure().thenApplyAsync(Failure::detail, threads).toCompletableFuture();
  }

  /** Closes its tabs, stops, and lets go of its home. Its channels stay open, and unwatched. */
  @Override
  public void close() {
    tabs.closeAll();
    closed = true;
    try (home) {
      node.close();
    }
  }

  /** Its futures complete on the node's threads, which must not wait. */
  ApiClient api() {
    return node.api();
  }

  Path directory() {
    return home.directory();
  }

  ByteCounts byteCounts() {
    return byteCounts;
  }

  Scheduler scheduler() {
    return scheduler;
  }

  Executor threads() {
    return threads;
  }

  boolean isClosed() {
    return closed;
  }

  /** Repeats a call until its result is the awaited one. It fails if the tries run out. */
  <R> CompletableFuture<R> poll(Request<R> request, Predicate<R> isAwaited, Backoff backoff) {
    return onApplicationThread(
        scheduler.retry(
            backoff,
            TimeoutException.class::isInstance,
            () ->
                node.api()
                    .handle(request)
                    .thenCompose(
                        result ->
                            isAwaited.test(result)
                                ? completedFuture(result)
                                : failedFuture(new TimeoutException()))));
  }

  private <T> CompletableFuture<T> onApplicationThread(CompletableFuture<T> answer) {
    return answer.whenCompleteAsync((result, error) -> {}, threads);
  }

  <R> CompletableFuture<R> callOnce(MovesFunds<R> request, String paymentId) {
    return idOf(paymentId).thenCompose(id -> call(request.withPaymentId(id)));
  }

  private SubscriptionPages pages() {
    return new SubscriptionPages(this, currencies);
  }

  private CompletableFuture<Payment> payOnce(SendPayment request, String paymentId) {
    return idOf(paymentId).thenCompose(id -> pay(request.withPaymentId(id)));
  }

  private Channel channelOf(ChannelInfo info) {
    return new Channel(info, info, address, currencies);
  }

  private MeteredStream streamOf(StreamInfo info) {
    return new MeteredStream(this, info, currencies);
  }

  private CompletableFuture<List<Channel>> channelsAfter(List<Channel> earlier) {
    ChannelId last =
        earlier.isEmpty() ? null : earlier.get(earlier.size() - 1).info().channelAddress();
    return call(new GetChannels().withAfter(last))
        .thenCompose(
            page ->
                page.isEmpty()
                    ? completedFuture(earlier)
                    : channelsAfter(
                        Stream.concat(earlier.stream(), page.stream().map(this::channelOf))
                            .toList()));
  }

  /** A close that turns into a dispute goes on, and can take days. */
  private static boolean isPaidOut(ChannelInfo channel) {
    return switch (channel.status()) {
      case CLOSED -> true;
      case CLOSING, DISPUTED -> false;
      case OPEN, FROZEN ->
          throw Errors.of(
              Reason.CHANNEL_NOT_OPEN.exception(
                  "the close stopped: the channel is " + Json.word(channel.status())));
    };
  }
}
