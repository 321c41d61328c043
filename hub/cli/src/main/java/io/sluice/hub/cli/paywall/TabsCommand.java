package io.sluice.hub.cli.paywall;

import io.sluice.api.Request;
import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.GetTab;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.TabInfo;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.Listing;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.paste.ShortId;
import io.sluice.protocol.value.Bytes32;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "tabs", description = "List buyers' tabs, or show or close one.")
public final class TabsCommand extends DataCommand {
  private static final int SHORT_ID_CHARACTERS = 12;

  @Parameters(
      arity = "0..1",
      paramLabel = "TAB",
      description = "Only this one: any unique start of its id.")
  private @Nullable String name;

  @Option(
      names = "--status",
      paramLabel = "STATUS",
      description = "open, closing, closed or unknown.")
  private TabInfo.@Nullable Status status;

  @Option(
      names = "--limit",
      paramLabel = "COUNT",
      description = "How many of the newest to show. Default: ${DEFAULT-VALUE}.")
  private int limit = 50;

  @Option(names = "--close", description = "Close the tab, and return its rest to the buyer.")
  private boolean close;

  @Override
  public void run() {
    if (limit < 1 || (close && name == null)) {
      throw wrongUsage(limit < 1 ? "--limit must be 1 or more" : "name the tab to close");
    }
    NodeClient node = new NodeClient(home());
    ListTabs first = new ListTabs().withStatus(status).withLimit(Request.MAX_PAGE);
    Stream<TabInfo> all = node.list(first, last -> first.withAfter(last.tabId()));
    if (name == null) {
      Listing cut = new Listing();
      List<TabInfo> tabs = cut.atMost(limit, all).toList();
      report(tabs, () -> show(tabs, node.assets()));
      cut.noteIfCut(this, "raise --limit");
      return;
    }
    Bytes32 id = idOf(name, all);
    TabInfo tab = node.call(close ? new CloseTab(id) : new GetTab(id));
    report(tab, () -> show(List.of(tab), node.assets()));
  }

  private static Bytes32 idOf(String start, Stream<TabInfo> all) {
    ShortId shown = Errors.parse("tab", start, ShortId::ofHex);
    List<Bytes32> ids = all.map(TabInfo::tabId).filter(shown::fitsHex).limit(2).toList();
    if (ids.size() != 1) {
      throw new CommandFailure(
          (ids.isEmpty() ? "no tab's id starts with " : "several tabs' ids start with ") + start);
    }
    return ids.get(0);
  }

  private void show(List<TabInfo> tabs, Assets assets) {
    if (tabs.isEmpty()) {
      print("No tabs.");
      return;
    }
    Table table =
        new Table("TAB", "STATUS", "LAST USED", "REQUESTS", "PAID", "CHARGED", "RETURNED");
    for (TabInfo tab : tabs) {
      table.row(
          tab.tabId().toString().substring(0, SHORT_ID_CHARACTERS),
          ApiText.of(tab.status()),
          tab.usedAt().truncatedTo(ChronoUnit.SECONDS).toString(),
          Long.toString(tab.requests()),
          assets.format(tab.chainId(), tab.assetId(), tab.paid()),
          assets.format(tab.chainId(), tab.assetId(), tab.charged()),
          assets.format(tab.chainId(), tab.assetId(), tab.returned()));
    }
    print(table);
  }
}
