package io.sluice.hub.peer;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.refusal.PendingRefusals;
import io.sluice.hub.settings.Loanable;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Faults;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.QuoteMessage.Quote;
import io.sluice.protocol.message.QuoteMessage.QuoteRefused;
import io.sluice.protocol.message.QuoteMessage.QuoteRequest;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.SignedTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Asks hubs for their terms, and gives ours with those of the hubs after us. */
public final class Quotes {
  /** It ends before the hub's promise does, even if the two clocks differ. */
  private static final Duration KEPT_FOR = HopPricing.QUOTE_LIFE.minusSeconds(15);

  /** A payment on an older quote does not wait for a new one, but has it fetched for the next. */
  private static final Duration RENEWED_AFTER = Duration.ofSeconds(1);

  /** Each hub gives up before the one that asked it, so that the payer learns which was silent. */
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private static final Duration PATIENCE_PER_STOP = Duration.ofSeconds(3);

  private static final int MAX_WAITING = 10_000;
  private static final int MAX_WAITING_PER_PEER = 1_000;

  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final HopPricing pricing;
  private final OtherMachines machines;
  private final Channels channels;
  private final PendingRefusals refusals;
  private final Address self;
  private final PendingRequests<QuoteRequest, QuoteMessage> questions;
  private final Map<Map.Entry<Address, QuoteRequest>, Kept> valid = new ConcurrentHashMap<>();
  private final Map<Address, Integer> waitingByPeer = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();

  /** The terms that a user has seen are not renewed, and nor is any quote twice. */
  private record Kept(
      List<Leg> legs, @Nullable Denomination delivered, long sinceNanos, AtomicBoolean renewable) {}

  public Quotes(
      LocalNode local,
      Chains chains,
      Settings settings,
      HopPricing pricing,
      OtherMachines machines,
      Channels channels,
      PendingRefusals refusals) {
    this.refusals = refusals;
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.pricing = pricing;
    this.machines = machines;
    this.channels = channels;
    this.self = local.address();
    this.questions = new PendingRequests<>(local);
  }

  /**
   * The legs of a path, which starts at a counterparty.
   *
   * @param toShow asks afresh, and keeps the answer for the payment that a user may then make
   */
  public CompletableFuture<List<Leg>> ask(List<Stop> path, boolean toShow) {
    if (path.size() == 1) {
      return CompletableFuture.completedFuture(List.of());
    }
    Map.Entry<Address, QuoteRequest> key = questionFor(path);
    Kept known = toShow ? null : valid.get(key);
    if (known == null) {
      return fetch(key).thenApply(quote -> keep(key, quote, legsOf(quote, key.getKey()), toShow));
    }
    if (local.scheduler().since(known.sinceNanos()).compareTo(RENEWED_AFTER) > 0
        && known.renewable().getAndSet(false)) {
      renew(key, known);
    }
    return CompletableFuture.completedFuture(known.legs());
  }

  /** How the last hub writes the payee's asset, while the path's quote is kept. */
  public Optional<Denomination> deliveredUnit(List<Stop> path) {
    return path.size() == 1
        ? Optional.empty()
        : Optional.ofNullable(valid.get(questionFor(path))).map(Kept::delivered);
  }

  /** After a failure, the next payment asks afresh. */
  public void distrust(List<Stop> path) {
    if (path.size() > 1) {
      valid.remove(questionFor(path));
    }
  }

  void onMessage(Address sender, QuoteMessage message) {
    if (!(message instanceof QuoteRequest request)) {
      questions.answer(sender, message.request(), message);
    } else if (admit(sender)) {
      local
          .background()
          .watch(
              "answering a request for a quote",
              CompletableFuture.completedFuture(request)
                  .thenCompose(this::quote)
                  .exceptionally(
                      error ->
                          refuse(sender, request, Faults.forPeer(error, "the hub cannot quote")))
                  .thenAccept(
                      answer -> {
                        release(sender);
                        reply(sender, answer);
                      }));
    } else {
      reply(
          sender,
          refuse(
              sender,
              request,
              Reason.BUSY.because("the hub has reached its limit of open quotes")));
    }
  }

  void forget(Address hub) {
    questions.forget(hub);
    valid.keySet().removeIf(key -> key.getKey().equals(hub));
  }

  /** A failure that names a node is a later hub's refusal, and not ours. */
  private QuoteMessage refuse(Address asker, QuoteRequest request, Failure failure) {
    if (local.hub() && failure.node() == null) {
      Stop next = request.stops().get(0);
      boolean carried = chains.assets().contains(next.asset());
      refusals.countQuote(
          Map.entry(asker, request),
          failure,
          channels.directory().with(asker).stream()
              .map(ChannelDirectory.Entry::row)
              .filter(
                  row ->
                      row.funded()
                          && !row.closed()
                          && row.chainId() == request.from().ledger().chainId())
              .map(ChannelRow::id)
              .findFirst()
              .orElse(null),
          carried
              ? channels
                  .directory()
                  .bestFor(next.node(), next.asset())
                  .map(entry -> entry.row().id())
                  .orElse(null)
              : null,
          carried ? next.asset() : null);
    }
    return new QuoteRefused(request, failure.at(self));
  }

  private CompletableFuture<Quote> fetch(Map.Entry<Address, QuoteRequest> question) {
    return questions
        .askRepeatedly(
            question.getKey(),
            question.getValue(),
            question.getValue(),
            PATIENCE.plus(PATIENCE_PER_STOP.multipliedBy(question.getValue().stops().size())))
        .thenApply(
            answer -> {
              if (answer instanceof QuoteRefused refused) {
                throw new RefusedException(refused.failure().at(question.getKey()));
              }
              return (Quote) answer;
            });
  }

  private CompletableFuture<QuoteMessage> quote(QuoteRequest request) {
    if (!local.hub()) {
      throw Reason.NO_ROUTE.exception(self + " is not a hub");
    }
    Stop next = request.stops().get(0);
    chains.asset(request.from());
    chains.asset(next.asset());
    ChannelDirectory.Entry best =
        channels
            .directory()
            .bestFor(next.node(), next.asset())
            .orElseThrow(
                () -> Reason.NO_ROUTE.exception("the hub has no open channel with " + next.node()));
    channels
        .directory()
        .restrictionOf(best, next.asset().token())
        .faultOfForward()
        .ifPresent(Failure::raise);
    ChannelId channel = best.row().id();
    boolean last = request.stops().size() == 1;
    if (!local.isConnected(next.node())
        && !(last
            && settings.get(Setting.HOLD_FOR_OFFLINE, Settings.scopeOf(next.asset(), channel)))) {
      throw Reason.PEER_OFFLINE.exception(next.node() + " is not connected to the hub");
    }
    CompletableFuture<Quote> rest =
        last
            ? CompletableFuture.completedFuture(
                new Quote(request, List.of(), chains.asset(next.asset()).denomination()))
            : fetch(questionFor(request.stops()));
    return rest.thenCombine(
        channels.summarised(channel),
        (theirs, entry) ->
            new Quote(
                request,
                Stream.concat(
                        Stream.of(ourTerms(request.from(), next, entry)), theirs.terms().stream())
                    .limit(request.stops().size())
                    .toList(),
                theirs.delivered()));
  }

  private SignedTerms ourTerms(Asset from, Stop next, ChannelDirectory.Entry channel) {

    if (channel.available(next.asset().token()).isZero()
        && !channel.hasLocks()
        && Loanable.most(settings, next.asset(), channel.row().id()).isZero()) {
      throw Reason.NO_CAPACITY.exception(
          "the hub has nothing in its channel with "
              + next.node()
              + ", and no liquidityBudget to lend from");
    }
    HopTerms terms =
        pricing
            .current(from, next.asset(), channel)
            .orElseThrow(() -> Reason.NO_ROUTE.exception("the hub does not exchange these assets"));
    machines.quoted(from, next, terms);
    return SignedTerms.sign(
        new Stop(self, from), next, terms, pricing.promise(from, next, terms), local.signer());
  }

  /** If the hub now refuses, the next payment asks for itself, and hears why. */
  private void renew(Map.Entry<Address, QuoteRequest> key, Kept old) {
    local
        .background()
        .watch(
            "renewing a quote",
            fetch(key)
                .thenApply(quote -> Map.entry(quote, legsOf(quote, key.getKey())))
                .handle(
                    (checked, error) ->
                        valid.remove(key, old) && error == null
                            ? keep(key, checked.getKey(), checked.getValue(), false)
                            : List.of()));
  }

  private List<Leg> keep(
      Map.Entry<Address, QuoteRequest> key, Quote quote, List<Leg> legs, boolean shown) {
    Kept kept =
        new Kept(legs, quote.delivered(), local.scheduler().nanoTime(), new AtomicBoolean(!shown));
    valid.put(key, kept);
    local.scheduler().after(KEPT_FOR, () -> valid.remove(key, kept));
    return legs;
  }

  private boolean admit(Address peer) {
    int all = waiting.incrementAndGet();
    int own = waitingByPeer.merge(peer, 1, Integer::sum);
    if (all > MAX_WAITING || own > MAX_WAITING_PER_PEER) {
      release(peer);
      return false;
    }
    return true;
  }

  private void release(Address peer) {
    waiting.decrementAndGet();
    waitingByPeer.computeIfPresent(peer, (same, count) -> count == 1 ? null : count - 1);
  }

  private void reply(Address peer, QuoteMessage answer) {
    local.send(peer, answer);
  }

  private static List<Leg> legsOf(Quote quote, Address hub) {
    return quote
        .legsFrom(hub)
        .orElseThrow(
            () ->
                new RefusedException(
                    Reason.BAD_SIGNATURE
                        .because("a hub on the route has not signed its terms")
                        .at(hub)));
  }

  private static Map.Entry<Address, QuoteRequest> questionFor(List<Stop> path) {
    return Map.entry(
        path.get(0).node(), new QuoteRequest(path.get(0).asset(), path.subList(1, path.size())));
  }
}
