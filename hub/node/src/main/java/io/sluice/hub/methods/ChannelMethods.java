package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.CHANNEL;
import static io.sluice.hub.methods.Shapes.IGNORED;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Json;
import io.sluice.hub.peer.Resumption;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.PeerAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;

/** Opens, shows and ends channels. */
record ChannelMethods(Api.Backend node) {
  private static final int MOST_LISTED = 10_000;
  private static final int PAGES_AT_ONCE = 32;

  /** A page asks each of its channels, so a batch of pages could fill the heap with questions. */
  private static final Semaphore PAGES = new Semaphore(PAGES_AT_ONCE);

  private static final Schema STATUS = Schema.oneOf(ChannelStatus.values());
  private static final Schema PAGE = OBJECT.with("limit?", NUMBER).with("after?", WORD);
  private static final Schema LISTED =
      ONE_CHANNEL
          .with("chainId", INTEGER)
          .with("counterparty", ADDRESS)
          .with("status", STATUS)
          .with("hasLocks", BOOLEAN)
          .with("openedAt", TIME);

  static final List<RpcMethod<ChannelMethods>> ALL =
      List.of(
          Spec.of("chan_setup", "Opens a channel, off chain and free.")
              .takes(
                  OBJECT
                      .with("counterpartyIdentifier", TEXT)
                      .with("chainId? timeout?", NUMBER)
                      .with("payoutAddress?", ADDRESS)
                      .with("meta?", IGNORED))
              .gives(CHANNEL)
              .by(ChannelMethods::setup),
          Spec.of("chan_getChannelState", "Shows a channel.", Scope.READ)
              .takes(ONE_CHANNEL)
              .gives(CHANNEL)
              .by((it, params) -> it.node.channelOf(params).thenCompose(it.node::showWithCredits)),
          Spec.of(
                  "chan_getChannelStateByParticipants",
                  "Shows two nodes' newest channel, an unclosed one first.",
                  Scope.READ)
              .takes(OBJECT.with("alice bob", ADDRESS).with("chainId?", NUMBER))
              .gives(CHANNEL)
              .by(ChannelMethods::byParticipants),
          Spec.of("chan_getChannelStates", "Shows a page of channels, oldest first.", Scope.READ)
              .takes(PAGE)
              .gives(CHANNEL.list())
              .by(ChannelMethods::page),
          Spec.of("chan_list", "Finds channels without loading them, oldest first.", Scope.READ)
              .takes(PAGE.with("prefix?", TEXT).with("status?", STATUS).with("chainId?", NUMBER))
              .gives(OBJECT.with("total", INTEGER).with("channels", LISTED.list()))
              .by(ChannelMethods::list),
          Spec.of(
                  "chan_close",
                  "Closes a channel with its other party. The node carries it through.")
              .takes(ONE_CHANNEL)
              .gives(CHANNEL)
              .by(
                  (it, params) ->
                      it.node
                          .payouts()
                          .beforeClose(params.channelId("channelAddress"))
                          .thenCompose(begun -> it.command(params, Input.Command.CLOSE))),
          Spec.of("chan_dispute", "Closes a channel alone. The node carries it through.")
              .takes(ONE_CHANNEL)
              .gives(CHANNEL)
              .by((it, params) -> it.command(params, Input.Command.DISPUTE)),
          Spec.of("chan_resume", "Closes a frozen channel, and opens another in its place.")
              .takes(ONE_CHANNEL.with("close? keep?", BOOLEAN))
              .gives(CHANNEL)
              .by(ChannelMethods::resume));

  private CompletableFuture<JsonNode> setup(Params params) {
    String name = "counterpartyIdentifier";
    PeerAddress dial =
        params.string(name).contains("@") ? params.parse(name, PeerAddress::parse) : null;
    Address peer = dial == null ? params.address(name) : dial.node();
    ChainConfig chain = node.chainOf(params).config();
    Duration timeout = Inputs.seconds(params, "timeout", 0).orElse(null);
    Address payout =
        params.has("payoutAddress") ? Inputs.payable(params, "payoutAddress", chain::canPay) : null;
    CompletableFuture<?> connected =
        dial == null ? CompletableFuture.completedFuture(peer) : node.peers().connect(dial);
    return connected
        .thenCompose(done -> node.openings().propose(peer, chain, timeout, payout))
        .thenApply(node::show);
  }

  /**
   * The newest channel between the two that is not closed, or else the newest. Either may be named
   * first.
   */
  private CompletableFuture<JsonNode> byParticipants(Params params) {
    Address alice = params.address("alice");
    Address bob = params.address("bob");
    long chainId = node.chainOf(params).config().ledger().chainId();
    Address self = node.services().local().signer().address();
    List<ChannelDirectory.Entry> shared =
        alice.equals(self) || bob.equals(self)
            ? node.channels().directory().with(alice.equals(self) ? bob : alice)
            : List.of();
    ChannelRow row =
        shared.stream()
            .map(ChannelDirectory.Entry::row)
            .filter(candidate -> candidate.chainId() == chainId)
            .reduce((older, newer) -> newer.closed() && !older.closed() ? older : newer)
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_CHANNEL.exception(
                        "the node has no channel between "
                            + alice
                            + " and "
                            + bob
                            + " on chain "
                            + chainId));
    return node.channels().state(row.id()).thenApply(node::show);
  }

  private CompletableFuture<JsonNode> page(Params params) {
    List<ChannelId> ids =
        node.channels().directory().after(params.optionalChannelId("after").orElse(null)).stream()
            .limit(Inputs.limit(params))
            .toList();
    if (!PAGES.tryAcquire()) {
      throw Reason.BUSY.exception(
          "the limit of " + PAGES_AT_ONCE + " pages of channels at once is reached");
    }
    return completedFuture(ids)
        .thenCompose(page -> Json.allOf(page.stream().map(node.channels()::state).toList()))
        .whenComplete((states, error) -> PAGES.release())
        .thenApply(states -> Json.array(states.stream().map(node::show)));
  }

  private CompletableFuture<JsonNode> list(Params params) {
    ChannelDirectory directory = node.channels().directory();
    Predicate<ChannelDirectory.Entry> wanted = filterOf(params);
    ObjectNode json = Json.object().put("total", directory.all().stream().filter(wanted).count());
    return completedFuture(
        json.set(
            "channels",
            Json.array(
                directory.after(params.optionalChannelId("after").orElse(null)).stream()
                    .map(directory::get)
                    .filter(wanted)
                    .limit(
                        params
                            .optionalNumber("limit", 1, MOST_LISTED)
                            .orElse((long) Inputs.DEFAULT_PAGE))
                    .map(ChannelJson::listed))));
  }

  private static Predicate<ChannelDirectory.Entry> filterOf(Params params) {
    String digits =
        params.optionalString("prefix").orElse("").toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
    Optional<ChannelStatus> status = Inputs.choice(params, "status", ChannelStatus.values());
    Optional<Long> chainId = params.optionalNumber("chainId", 1, Long.MAX_VALUE);
    return entry ->
        Inputs.allows(status, entry.status())
            && Inputs.allows(chainId, entry.row().chainId())
            && (digits.isEmpty()
                || HexFormat.of().formatHex(entry.row().id().value().toBytes()).startsWith(digits)
                || HexFormat.of()
                    .formatHex(entry.row().counterparty().toBytes())
                    .startsWith(digits));
  }

  private CompletableFuture<JsonNode> resume(Params params) {
    boolean keep = params.optionalBool("keep").orElse(false);
    boolean close = params.optionalBool("close").orElse(false);
    if (keep && close) {
      throw params.invalid("keep", "cannot go with close");
    }
    Resumption.Way way = close ? Resumption.Way.CLOSE : Resumption.Way.REPLACE;
    return node.resumption()
        .resume(params.channelId("channelAddress"), keep ? Resumption.Way.KEEP : way)
        .thenApply(node::show);
  }

  private CompletableFuture<JsonNode> command(Params params, Input.Command command) {
    return node.channels().ask(params.channelId("channelAddress"), command).thenApply(node::show);
  }
}
