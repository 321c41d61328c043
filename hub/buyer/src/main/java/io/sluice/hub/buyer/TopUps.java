package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.PeerAddress;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** Tops up or opens a channel for a payment that none can carry, where the buyer allows it. */
final class TopUps {
  private final NodeCalls node;
  private final PurchaseLimits allowance;

  TopUps(NodeCalls node, PurchaseLimits allowance) {
    this.node = node;
    this.allowance = allowance;
  }

  /** Whether another try may succeed. Requests that fall short together share one deposit. */
  synchronized boolean mend(Reason failure, String invoice, Amount price, Amount maxFee) {
    Amount topUp = allowance.topUp();
    if (topUp == null || (failure != Reason.INSUFFICIENT_FUNDS && failure != Reason.NO_ROUTE)) {
      return false;
    }
    Optional<JsonNode> route = quote(invoice, maxFee);
    JsonNode channel =
        route.map(found -> stateOf(found.path("channelAddress"))).orElseGet(this::channelWithHub);
    Amount needed =
        route.map(found -> Amount.parse(found.path("fromAmount").asText())).orElse(price);
    if (needed.exceeds(ownFundsIn(channel))) {
      node.call(
          "chan_deposit",
          Json.object()
              .put("assetId", allowance.token().toString())
              .put("amount", topUp.toString())
              .set("channelAddress", channel.path("channelAddress")));
    }
    return true;
  }

  private Optional<JsonNode> quote(String invoice, Amount maxFee) {
    try {
      return Optional.of(
          node.call(
              "pay_quote", Json.object().put("invoice", invoice).put("maxFee", maxFee.toString())));
    } catch (RefusedException e) {
      if (e.reason() == Reason.NO_ROUTE && allowance.hub() != null) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Only ever with the hub that the buyer named: a server must not choose who holds its funds. */
  private JsonNode channelWithHub() {
    PeerAddress hub = Objects.requireNonNull(allowance.hub());
    JsonNode open =
        node.call(
                "chan_list",
                Json.object()
                    .put("prefix", hub.node().toString())
                    .put("status", "open")
                    .put("chainId", allowance.chainId()))
            .path("channels");
    return open.isEmpty()
        ? node.call(
            "chan_setup",
            Json.object()
                .put("counterpartyIdentifier", hub.toString())
                .put("chainId", allowance.chainId()))
        : stateOf(open.path(0).path("channelAddress"));
  }

  private JsonNode stateOf(JsonNode id) {
    return node.call("chan_getChannelState", Json.object().set("channelAddress", id));
  }

  private Amount ownFundsIn(JsonNode channel) {
    int side =
        channel.path("alice").equals(node.call("node_info", Json.object()).path("address")) ? 0 : 1;
    return IntStream.range(0, channel.path("assetIds").size())
        .filter(i -> channel.path("assetIds").path(i).asText().equals(allowance.token().toString()))
        .mapToObj(
            i -> Amount.parse(channel.path("balances").path(i).path("amount").path(side).asText()))
        .findFirst()
        .orElse(Amount.ZERO);
  }
}
