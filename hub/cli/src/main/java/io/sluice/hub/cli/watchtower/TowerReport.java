package io.sluice.hub.cli.watchtower;

import io.sluice.api.Request;
import io.sluice.api.watchtower.ListTowerActions;
import io.sluice.api.watchtower.ListWatchedChannels;
import io.sluice.api.watchtower.TowerAction;
import io.sluice.api.watchtower.WatchedChannel;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Activity;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.cli.terminal.Table;
import java.util.List;

/**
 * Whom a watchtower guards and what it has done, as {@code guard --clients --json} prints it.
 *
 * @param actions the newest
 */
public record TowerReport(List<WatchedChannel> channels, List<TowerAction> actions) {
  private static final int MOST_ACTIONS = 100;

  static TowerReport of(NodeClient node) {
    ListWatchedChannels first = new ListWatchedChannels().withLimit(Request.MAX_PAGE);
    return new TowerReport(
        node.list(first, last -> first.withAfter(last.channelAddress())).toList(),
        node.call(new ListTowerActions().withLimit(MOST_ACTIONS)));
  }

  boolean isEmpty() {
    return channels.isEmpty() && actions.isEmpty();
  }

  void print(Subcommand command) {
    if (channels.isEmpty()) {
      command.print("This node guards no channel for others.");
    } else {
      command.print(channelTable());
    }
    command.print("");
    if (actions.isEmpty()) {
      command.print("It has not had to act.");
    } else {
      command.print(actionTable());
      if (actions.size() == MOST_ACTIONS) {
        command.note(
            "Only the newest "
                + MOST_ACTIONS
                + " actions are shown: `watchtower_listActions` in the API gives more.");
      }
    }
  }

  private Table channelTable() {
    Table table = new Table("CLIENT", "CHANNEL", "CHAIN", "COUNTERPARTY", "STATUS");
    for (WatchedChannel row : channels) {
      table.row(
          row.client().toString(),
          ChannelView.shorten(row.channelAddress()),
          Long.toString(row.chainId()),
          row.counterparty().toString(),
          row.disputeDeadline() == null ? "guarded" : "disputed until " + row.disputeDeadline());
    }
    return table;
  }

  private Table actionTable() {
    Table table = new Table("TIME", "ACTION", "CLIENT", "CHANNEL", "TRANSACTION");
    for (TowerAction row : actions) {
      table.row(
          Activity.text(row.time()),
          ApiText.of(row.kind()),
          row.client().toString(),
          ChannelView.shorten(row.channelAddress()),
          row.transactionHash().toString());
    }
    return table;
  }
}
