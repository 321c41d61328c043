package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.payout.Income;
import io.sluice.hub.settings.Setting;
import io.sluice.persistence.history.Settlement;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Earnings, and how they reached the chain. */
record IncomeMethods(Api.Backend node) {
  private static final Schema THROUGH =
      OBJECT.with("hub assetId", ADDRESS).with("chainId", INTEGER);
  private static final Schema TYPE = Schema.oneOf(Settlement.Type.values());
  private static final Schema SETTLEMENT =
      THROUGH
          .with("settlementId transactionUrl?", TEXT)
          .with("type", TYPE)
          .with("confirmedAt", TIME)
          .with("channelAddress transactionHash", WORD)
          .with("amount fee", AMOUNT)
          .with("recipient", ADDRESS)
          .with("credited?", Schema.BOOLEAN)
          .named("Settlement");

  static final List<RpcMethod<IncomeMethods>> ALL =
      List.of(
          Spec.of(
                  "earnings_getTotals",
                  "Shows lifetime and unsettled earnings, by hub and asset.",
                  Scope.READ)
              .takes(OBJECT.with("after?", ADDRESS).with("limit?", NUMBER))
              .gives(THROUGH.with("lifetime unsettled", AMOUNT).list())
              .by(IncomeMethods::totals),
          Spec.of(
                  "settlement_list",
                  "Lists withdrawals and channels' payouts, newest first.",
                  Scope.READ)
              .takes(
                  OBJECT
                      .with("type?", TYPE)
                      .with("hub? assetId?", ADDRESS)
                      .with("channelAddress?", WORD)
                      .with("from? until?", TIME)
                      .with("chainId? after? limit?", NUMBER))
              .gives(SETTLEMENT.list())
              .by(IncomeMethods::list));

  private CompletableFuture<JsonNode> totals(Params params) {
    return node.income()
        .totals(params.optionalAddress("after").orElse(null), Inputs.limit(params))
        .thenApply(
            totals ->
                Json.array(
                    totals.stream()
                        .map(
                            total ->
                                through(total.hub(), total.chainId(), total.token())
                                    .put("lifetime", total.lifetime().toString())
                                    .put("unsettled", total.unsettled().toString()))));
  }

  private CompletableFuture<JsonNode> list(Params params) {
    SettlementTable.Filter filter =
        new SettlementTable.Filter(
            Inputs.choice(params, "type", Settlement.Type.values()).orElse(null),
            params.optionalAddress("hub").orElse(null),
            params.optionalChannelId("channelAddress").orElse(null),
            params.optionalNumber("chainId", 1, Long.MAX_VALUE).orElse(null),
            params.optionalAddress("assetId").orElse(null),
            Inputs.time(params, "from").orElse(null),
            Inputs.time(params, "until").orElse(null));
    return node.income()
        .settlements(
            filter,
            params.optionalNumber("after", 1, Long.MAX_VALUE).orElse(Long.MAX_VALUE),
            Inputs.limit(params))
        .thenApply(rows -> Json.array(rows.stream().map(this::show)));
  }

  private JsonNode show(Income.Listed listed) {
    SettlementTable.Row row = listed.row();
    Settlement one = row.settlement();
    ObjectNode json =
        through(one.counterparty(), one.chainId(), one.token())
            .put("settlementId", Long.toString(row.position()))
            .put("type", Json.word(one.type()))
            .put("confirmedAt", one.confirmedAt().toString())
            .put("channelAddress", one.channel().toString())
            .put("amount", one.amount().toString())
            .put("fee", one.fee().toString())
            .put("recipient", one.recipient().toString())
            .put("transactionHash", one.transaction().toString());
    if (listed.credited()) {
      json.put("credited", true);
    }
    String explorer =
        node.services()
            .settings()
            .get(Setting.EXPLORER_URL, new SettingTable.Scope(one.chainId(), null, null));
    return explorer.isEmpty()
        ? json
        : json.put("transactionUrl", explorer + "/tx/" + one.transaction());
  }

  private static ObjectNode through(Address hub, long chainId, Address token) {
    return Json.object()
        .put("hub", hub.toString())
        .put("chainId", chainId)
        .put("assetId", token.toString());
  }
}
