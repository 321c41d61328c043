package io.sluice.hub.methods;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.GetTab;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.SyncTabs;
import io.sluice.api.tab.SyncedTabs;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.api.tab.TabReport;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.tab.Tabs;
import io.sluice.hub.view.Enums;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.tab.HoldReport;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.tab.TabState;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.tab.UsedCounters;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What a paywall asks about tabs, and what their seller sees of them. */
public record TabMethods(Chains chains, Tabs tabs, Executor workers) implements Methods {
  public CompletableFuture<TabAnswer> answer(AnswerTabMessage request) {
    TabMessage message = request.message();
    Asset asset = Parameters.asset(chains, request.chainId(), request.assetId());
    if (message.amount() != null && message.amount().exceeds(request.maxTab())) {
      throw Reason.LIMIT_EXCEEDED.exception("the amount is above the most that a tab may hold");
    }
    if (message.action().equals(TabMessage.OPEN)) {
      return completedFuture(open(request, asset));
    }
    Bytes32 id = requireNonNull(message.tabId());
    if (!tabs.ids().isOurs(id)) {
      return completedFuture(answerWithout(id, TabInfo.Status.UNKNOWN));
    }
    if (!TabKey.isSame(
        tabs.ids().keyOf(id).macOfMessage(message.action()), requireNonNull(message.mac()))) {
      throw Reason.INVALID_PROOF.exception("the MAC is not that of this action and tab");
    }
    LockHash payment = message.lockHash();
    CompletableFuture<Boolean> credited =
        payment == null ? completedFuture(false) : tabs.awaitPayment(id, payment);
    return credited
        .thenCompose(
            has ->
                message.action().equals(TabMessage.CLOSE)
                    ? tabs.closeTab(id).thenApply(done -> has)
                    : completedFuture(has))
        .thenCompose(
            has ->
                tabs.find(id)
                    .thenApplyAsync(
                        found -> {
                          Boolean told = payment == null ? null : has;
                          return found
                              .map(tab -> answerWith(tab, invoiceFor(tab, request), told))
                              .orElseGet(
                                  () ->
                                      new TabAnswer(
                                          id,
                                          TabInfo.Status.UNPAID,
                                          Amount.ZERO,
                                          Amount.ZERO,
                                          null,
                                          null,
                                          told));
                        },
                        workers));
  }

  public CompletableFuture<SyncedTabs> sync(SyncTabs request) {
    Asset asset = Parameters.asset(chains, request.chainId(), request.assetId());
    Map<Bytes32, HoldReport> reports = new LinkedHashMap<>();
    for (TabReport report : request.reports()) {
      if (reports.put(report.tabId(), reportOf(report)) != null) {
        throw Errors.invalid("reports", "must not name a tab twice");
      }
    }
    return tabs.sync(request.holder().value(), request.sequence(), asset, reports)
        .thenApply(
            synced ->
                new SyncedTabs(
                    synced.replies().stream()
                        .map(one -> viewOf(one, requireNonNull(reports.get(one.id()))))
                        .toList(),
                    synced.recalled()));
  }

  public CompletableFuture<TabInfo> get(GetTab request) {
    return tabs.show(request.tabId()).thenApply(shown -> viewOf(shown.tab(), shown.payments()));
  }

  public CompletableFuture<TabInfo> close(CloseTab request) {
    return tabs.closeTab(request.tabId()).thenCompose(done -> get(new GetTab(request.tabId())));
  }

  public CompletableFuture<List<TabInfo>> list(ListTabs request) {
    return tabs.list(
            Enums.sameNameOrNull(TabStatus.class, request.status()),
            request.after(),
            Parameters.limit(request.limit()))
        .thenApply(all -> all.stream().map(tab -> viewOf(tab, List.of())).toList());
  }

  private TabAnswer open(AnswerTabMessage request, Asset asset) {
    Bytes32 id =
        tabs.newId(requireNonNullElse(request.idleSeconds(), AnswerTabMessage.DEFAULT_IDLE_TIME));
    return new TabAnswer(
        id,
        TabInfo.Status.UNPAID,
        Amount.ZERO,
        Amount.ZERO,
        new Secret(tabs.ids().keyOf(id).value()),
        InvoiceText.format(tabs.invoiceFor(id, asset, requireNonNull(request.message().amount()))),
        null);
  }

  private @Nullable String invoiceFor(TabState tab, AnswerTabMessage request) {
    if (!request.message().action().equals(TabMessage.TOP_UP) || tab.status() != TabStatus.OPEN) {
      return null;
    }
    Amount amount =
        Amount.clamped(
            request
                .maxTab()
                .units()
                .subtract(tab.sums().balance().units())
                .min(requireNonNull(request.message().amount()).units()));
    return amount.isZero()
        ? null
        : InvoiceText.format(tabs.invoiceFor(tab.id(), tab.asset(), amount));
  }

  private static TabAnswer answerWith(
      TabState tab, @Nullable String invoice, @Nullable Boolean credited) {
    return new TabAnswer(
        tab.id(),
        Enums.sameName(TabInfo.Status.class, tab.status()),
        tab.sums().paid(),
        tab.sums().charged(),
        null,
        invoice,
        credited);
  }

  private static TabAnswer answerWithout(Bytes32 id, TabInfo.Status status) {
    return new TabAnswer(id, status, Amount.ZERO, Amount.ZERO, null, null, null);
  }

  private static HoldReport reportOf(TabReport report) {
    List<TabReport.Counters> used = report.used();
    return new HoldReport(
        requireNonNullElse(report.hold(), HoldReport.NO_HOLD),
        requireNonNullElse(report.charged(), Amount.ZERO),
        requireNonNullElse(report.requests(), 0L),
        requireNonNullElse(report.reserved(), Amount.ZERO),
        Boolean.TRUE.equals(report.alone()),
        used == null
            ? null
            : UsedCounters.of(
                used.stream().map(span -> new UsedCounters.Span(span.from(), span.to())).toList()),
        requireNonNullElse(report.asks(), List.<TabReport.Ask>of()).stream()
            .map(ask -> new HoldReport.Ask(ask.counter(), ask.amount()))
            .toList(),
        Boolean.TRUE.equals(report.release()));
  }

  private SyncedTabs.Tab viewOf(Tabs.Replied one, HoldReport report) {
    HoldReport.Reply reply = one.reply();
    boolean isHeld = reply.hold() != HoldReport.NO_HOLD;
    boolean isNew = isHeld && report.hold() == HoldReport.NO_HOLD;
    UsedCounters used = reply.used();
    return new SyncedTabs.Tab(
        one.id(),
        Enums.sameName(TabInfo.Status.class, reply.status()),
        reply.paid(),
        reply.charged(),
        isHeld ? reply.hold() : null,
        isNew ? new Secret(tabs.ids().keyOf(one.id()).value()) : null,
        isNew ? requireNonNull(one.tab()).firstPayment() : null,
        reply.alone(),
        used == null
            ? null
            : used.spans().stream()
                .map(span -> new TabReport.Counters(span.from(), span.to()))
                .toList(),
        reply.answers().stream()
            .map(answer -> Enums.sameName(SyncedTabs.Answer.class, answer))
            .toList());
  }

  private static TabInfo viewOf(TabState tab, List<LockHash> payments) {
    TabState.Sums sums = tab.sums();
    return new TabInfo(
        tab.id(),
        Enums.sameName(TabInfo.Status.class, tab.status()),
        tab.asset().ledger().chainId(),
        tab.asset().token(),
        sums.paid(),
        sums.charged(),
        sums.returned(),
        sums.requests(),
        tab.openedAt(),
        tab.usedAt(),
        payments);
  }
}
