package io.sluice.hub.paywall;

import io.sluice.api.tab.SyncTabs;
import io.sluice.api.tab.SyncedTabs;
import io.sluice.api.tab.TabReport;
import io.sluice.protocol.tab.Admission;
import io.sluice.protocol.tab.HoldReport;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.tab.UsedCounters;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** One call of {@code tab_sync}: its reports, and their form in the API. */
final class TabSyncCall {
  /** Counter ranges and asks, or their equal in size, that surely fit in one message. */
  private static final int ROOM = 10_000;

  private static final int SIZE_OF_A_REPORT = 6;

  final List<Entry> entries = new ArrayList<>();
  private int size;

  /**
   * The report on one tab.
   *
   * @param waiting the requests that waited when it was made
   * @param asked those of them that it asks for, in its order
   */
  record Entry(
      HeldTab tab,
      HoldReport report,
      List<HeldTab.Waiter> waiting,
      List<HeldTab.Waiter> asked,
      List<CompletableFuture<Void>> watchers) {}

  boolean isFull() {
    return size >= ROOM || entries.size() == SyncTabs.MAX_REPORTS;
  }

  /** The MACs of a held tab's waiting requests have been checked. */
  void add(HeldTab tab) {
    List<HeldTab.Waiter> waiting = List.copyOf(tab.waiters);
    List<HeldTab.Waiter> asked =
        tab.account.mayAsk() ? waiting.stream().limit(TabReport.MAX_ASKS).toList() : List.of();
    HoldReport report =
        tab.account.report(
            asked.stream().map(one -> new HoldReport.Ask(one.counter(), one.price())).toList());
    entries.add(new Entry(tab, report, waiting, asked, List.copyOf(tab.watchers)));
    tab.watchers.clear();
    size +=
        SIZE_OF_A_REPORT
            + asked.size()
            + (report.used() == null ? 0 : report.used().spans().size());
  }

  List<TabReport> reports() {
    return entries.stream().map(entry -> inApi(entry.tab().id, entry.report())).toList();
  }

  static HoldReport.Reply replyIn(SyncedTabs.Tab tab) {
    List<TabReport.Counters> used = tab.used();
    return new HoldReport.Reply(
        TabStatus.valueOf(tab.status().name()),
        tab.paid(),
        tab.charged(),
        Objects.requireNonNullElse(tab.hold(), HoldReport.NO_HOLD),
        tab.alone(),
        used == null
            ? null
            : UsedCounters.of(
                used.stream().map(span -> new UsedCounters.Span(span.from(), span.to())).toList()),
        tab.answers().stream().map(answer -> Admission.valueOf(answer.name())).toList());
  }

  private static TabReport inApi(Bytes32 id, HoldReport report) {
    UsedCounters used = report.used();
    return new TabReport(
        id,
        report.hold() == HoldReport.NO_HOLD ? null : report.hold(),
        report.charged(),
        report.requests(),
        report.reserved(),
        report.alone(),
        used == null
            ? null
            : used.spans().stream()
                .map(span -> new TabReport.Counters(span.from(), span.to()))
                .toList(),
        report.asks().stream().map(ask -> new TabReport.Ask(ask.counter(), ask.amount())).toList(),
        report.release());
  }
}
