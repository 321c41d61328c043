package io.sluice.hub.cli.channel;

import io.sluice.api.Request;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelPayout;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.GetChannels;
import io.sluice.api.channel.ListChannels;
import io.sluice.hub.cli.client.Activity;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.config.Durations;
import io.sluice.hub.join.Joining;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.paste.ShortId;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A channel as the API gives it, seen from this node's side. */
public record ChannelView(ChannelInfo info, NodeClient node) {
  public static final String NAMING =
      "the start of its id or of its counterparty's address; not needed if there is only one";

  /** Follows the address of a recipient that refused its payout. */
  public static final String CREDITED = " (refused: a credit)";

  private static final int SHORT_ID_CHARACTERS = 12;
  private static final int MOST_SHOWN = 5;
  private static final List<String> HEADINGS =
      List.of(
          "CHANNEL", "CHAIN", "COUNTERPARTY", "STATUS", "OURS", "THEIRS", "LOCKED", "UNCONFIRMED");

  static Stream<ChannelView> all(NodeClient node) {
    GetChannels first = new GetChannels().withLimit(Request.MAX_PAGE);
    return node.list(first, last -> first.withAfter(last.channelAddress()))
        .map(info -> new ChannelView(info, node));
  }

  /** Finds the one channel that a name fits. A closed channel is found only by its id. */
  public static ChannelView named(Optional<String> name, NodeClient node) {
    ShortId typed = Errors.parse("channel", name.orElse(""), ShortId::ofHex);
    String prefix = typed.toString();
    if (prefix.matches("0x[0-9a-f]{64}")) {
      return withId(ChannelId.parse(prefix), node);
    }
    if (name.isPresent() && prefix.equals("0x")) {
      // An empty variable in a script must not pick whichever channel there is.
      throw Reason.UNKNOWN_CHANNEL.exception("the channel's name is empty");
    }
    List<ChannelId> matches =
        node.findChannels(new ListChannels().withPrefix(prefix))
            .filter(
                row ->
                    row.status() != ChannelInfo.Status.CLOSED
                        || (name.isPresent() && typed.fitsHex(row.channelAddress())))
            .map(ChannelSummary::channelAddress)
            .limit(MOST_SHOWN)
            .toList();
    if (matches.isEmpty()) {
      throw Reason.UNKNOWN_CHANNEL.exception(
          name.map(text -> "no channel fits " + text + ": see `sluice channels`")
              .or(() -> node.info().alarms().stream().filter(Joining::isItsAlarm).findFirst())
              .orElse("the node has no open channel: open one with `sluice open`"));
    }
    if (matches.size() > 1) {
      throw new CommandFailure(
          "several channels fit; name one, such as "
              + matches.stream().map(ChannelView::shorten).collect(Collectors.joining(" or ")));
    }
    return withId(matches.get(0), node);
  }

  public static ChannelView withId(ChannelId id, NodeClient node) {
    return new ChannelView(node.call(new GetChannel(id)), node);
  }

  /** The start of an id, which is enough to name the channel in a command. */
  public static String shorten(ChannelId id) {
    return id.toString().substring(0, SHORT_ID_CHARACTERS);
  }

  /** Asks the node for the channel's present state. */
  public ChannelView refreshed() {
    return withId(id(), node);
  }

  public ChannelId id() {
    return info.channelAddress();
  }

  public String shortId() {
    return shorten(id());
  }

  public long chainId() {
    return info.chainId();
  }

  public String statusText() {
    return ApiText.of(info.status());
  }

  public boolean isClosed() {
    return info.status() == ChannelInfo.Status.CLOSED;
  }

  String disputeTimeout() {
    return Durations.format(info.timeout());
  }

  /** Who began its dispute, and what that waits for. */
  Optional<String> disputeText() {
    return Optional.ofNullable(info.dispute())
        .map(
            dispute ->
                (dispute.startedBy().equals(node.address())
                        ? "In dispute: "
                        : "In a dispute by the other party: ")
                    + switch (dispute.waitsFor()) {
                      case GAS ->
                          "it is stuck, as the node has no gas. " + howToGetGas(node, chainId());
                      case START, TIMEOUT ->
                          "the payout follows the timeout of " + disputeTimeout() + ".";
                      case PAYOUT -> "the timeout is over, and the payout waits for the chain.";
                    });
  }

  /** For a forced close, which would otherwise seem to be under way. */
  static Optional<String> warningOfNoGas(NodeClient node, long chainId) {
    return node.info().chains().stream()
        .filter(chain -> chain.chainId() == chainId && !chain.hasGas())
        .findFirst()
        .map(
            chain ->
                "Warning: the node has no gas, so a dispute would be stuck, in a channel that takes no more payments. "
                    + howToGetGas(node, chainId)
                    + " Without --force, the hub can send the close.");
  }

  private static String howToGetGas(NodeClient node, long chainId) {
    return "Unless a watchtower guards the channel, send %s to %s on chain %s."
        .formatted(node.assets().unitOf(chainId, Address.ZERO).symbol(), node.address(), chainId);
  }

  public Address counterparty() {
    return info.counterpartyOf(node.address());
  }

  /** This node's place in every pair: 0 for Alice, 1 for Bob. */
  int ourSide() {
    return info.alice().equals(node.address()) ? 0 : 1;
  }

  public static Table table(List<ChannelView> channels) {
    Table table = new Table(HEADINGS.toArray(String[]::new));
    channels.forEach(channel -> channel.addRowsTo(table, List.of()));
    return table;
  }

  /** With when each was last active. */
  static Table table(List<ChannelView> channels, Stream<ChannelSummary> summaries) {
    Map<ChannelId, String> active =
        summaries.collect(
            Collectors.toMap(ChannelSummary::channelAddress, row -> Activity.text(row.activeAt())));
    Table table =
        new Table(
            Stream.concat(HEADINGS.stream(), Stream.of("LAST ACTIVE")).toArray(String[]::new));
    channels.forEach(
        channel -> channel.addRowsTo(table, List.of(active.getOrDefault(channel.id(), "-"))));
    return table;
  }

  public Table payouts() {
    Table table = new Table("PAYOUT", "TO", "AMOUNT", "TRANSACTION");
    for (ChannelPayout payout : info.payouts()) {
      List<Boolean> credited = Objects.requireNonNullElse(payout.credited(), List.of(false, false));
      for (int side : List.of(ourSide(), 1 - ourSide())) {
        table.row(
            side == ourSide() ? "ours" : "theirs",
            payout.to().get(side) + (credited.get(side) ? CREDITED : ""),
            node.assets().format(chainId(), payout.assetId(), payout.amount().get(side)),
            Objects.toString(payout.transactionHash(), ""));
      }
    }
    return table;
  }

  private void addRowsTo(Table table, List<String> more) {
    List<String> names =
        List.of(shortId(), Long.toString(chainId()), counterparty().toString(), statusText());
    int assetCount = isClosed() ? 0 : info.assetIds().size();
    if (assetCount == 0) {
      table.row(names.toArray(String[]::new));
    }
    for (int i = 0; i < assetCount; i++) {
      Stream<String> left = i == 0 ? names.stream() : names.stream().map(name -> "");
      Stream<String> right = i == 0 ? more.stream() : Stream.empty();
      table.row(Stream.concat(Stream.concat(left, amountsOf(i)), right).toArray(String[]::new));
    }
  }

  private Stream<String> amountsOf(int asset) {
    List<Amount> spendable = info.balances().get(asset).amount();
    return Stream.of(
            spendable.get(ourSide()).units(),
            spendable.get(1 - ourSide()).units(),
            info.locked().get(asset),
            info.unconfirmedDeposits().get(asset).get(ourSide()).units())
        .map(units -> node.assets().format(chainId(), info.assetIds().get(asset), units));
  }
}
