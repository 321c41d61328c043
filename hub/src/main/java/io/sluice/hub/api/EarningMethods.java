package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.persistence.history.EarningTable;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a hub has earned. */
record EarningMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(new RpcMethod("earnings_get", this::get));
  }

  private CompletableFuture<JsonNode> get(Params params) {
    Instant from = params.optional("from", EarningMethods::parseTime).orElse(Instant.EPOCH);
    Instant until =
        params
            .optional("until", EarningMethods::parseTime)
            .orElse(BlockTimes.ofSeconds(BlockTimes.MAX_SECONDS));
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
                allows(channel, source.channel())
                    && allows(chainId, source.chainId())
                    && allows(asset, source.token()))
        .thenApply(rows -> Json.array(rows.stream().map(row -> show(row, period))));
  }

  private JsonNode show(EarningTable.Row row, Earnings.Period period) {
    EarningTable.Source source = row.source();
    ObjectNode json = Json.object();
    if (period != Earnings.Period.ALL) {
      json.put("start", row.start().toString());
    }
    json.put("channelAddress", source.channel().toString())
        .put(
            "counterparty",
            node.channels().directory().get(source.channel()).row().counterparty().toString())
        .put("chainId", source.chainId())
        .put("assetId", source.token().toString())
        .put("forwards", row.forwards())
        .put("received", row.received().toString())
        .put("forwarded", row.forwarded().toString());
    return source.isExchange()
        ? json.put("forwardedChainId", source.forwardedChainId())
            .put("forwardedAssetId", source.forwardedToken().toString())
        : json.put("fee", row.received().subtract(row.forwarded()).toString());
  }

  private static <T> boolean allows(Optional<T> filter, T value) {
    return filter.map(value::equals).orElse(true);
  }

  private static Instant parseTime(String text) {
    try {
      return text.contains("T")
          ? Instant.parse(text)
          : LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a date or a time, such as 2027-01-31 or 2027-01-31T09:00:00Z", e);
    }
  }
}
