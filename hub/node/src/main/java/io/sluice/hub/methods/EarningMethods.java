package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.FORWARDS;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.SIGNED_AMOUNT;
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
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.view.EarningJson;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.Volume;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a node has earned and moved. */
record EarningMethods(Api.Backend node) {
  private static final Schema SPAN =
      OBJECT.with("period?", Schema.oneOf(Earnings.Period.values())).with("from?", TIME);
  private static final Schema VOLUME =
      OBJECT
          .with("start", TIME)
          .with("chainId count", INTEGER)
          .with("assetId", ADDRESS)
          .with("sent received forwarded", AMOUNT)
          .with("earned", SIGNED_AMOUNT);

  static final List<RpcMethod<EarningMethods>> ALL =
      List.of(
          Spec.of(
                  "earnings_get",
                  "Shows a hub's forwards and fees, by channel, asset and period.",
                  Scope.READ)
              .takes(
                  SPAN.with("until?", TIME)
                      .with("channelAddress?", WORD)
                      .with("chainId?", NUMBER)
                      .with("assetId?", ADDRESS))
              .gives(FORWARDS.list())
              .by(EarningMethods::get),
          Spec.of(
                  "volume_get",
                  "Sums what the node sent, received, forwarded and earned, by asset and period.",
                  Scope.READ)
              .takes(SPAN)
              .gives(VOLUME.list())
              .by(EarningMethods::volume));

  private CompletableFuture<JsonNode> get(Params params) {
    Instant from = Inputs.time(params, "from").orElse(Instant.EPOCH);
    Instant until =
        Inputs.time(params, "until").orElse(BlockTimes.ofSeconds(BlockTimes.MAX_SECONDS));
    Earnings.Period period =
        Inputs.choice(params, "period", Earnings.Period.values()).orElse(Earnings.Period.ALL);
    Optional<ChannelId> channel =
        params
            .optionalChannelId("channelAddress")
            .map(id -> node.channels().directory().get(id).row().id());
    Optional<Long> chainId = params.optionalNumber("chainId", 1, Long.MAX_VALUE);
    Optional<Address> asset = params.optionalAddress("assetId");
    return node.earnings()
        .between(
            from,
            until,
            period,
            source ->
                Inputs.allows(channel, source.channel())
                    && Inputs.allows(chainId, source.chainId())
                    && Inputs.allows(asset, source.token()))
        .thenApply(rows -> Json.array(rows.stream().map(row -> show(row, period))));
  }

  private CompletableFuture<JsonNode> volume(Params params) {
    return node.earnings()
        .volumeSince(
            Inputs.time(params, "from").orElse(Instant.EPOCH),
            Inputs.choice(params, "period", Earnings.Period.values()).orElse(Earnings.Period.ALL))
        .thenApply(rows -> Json.array(rows.stream().map(EarningMethods::show)));
  }

  private JsonNode show(EarningTable.Row row, Earnings.Period period) {
    ObjectNode json =
        EarningJson.of(
            row, node.channels().directory().get(row.source().channel()).row().counterparty());
    return period == Earnings.Period.ALL ? json : json.put("start", row.start().toString());
  }

  private static JsonNode show(Volume row) {
    return Json.object()
        .put("start", row.start().toString())
        .put("chainId", row.chainId())
        .put("assetId", row.asset().toString())
        .put("count", row.count())
        .put("sent", row.sent().toString())
        .put("received", row.received().toString())
        .put("forwarded", row.forwarded().toString())
        .put("earned", row.earned().toString());
  }
}
