package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.mapping.Range;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.tab.UsedCounters;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.util.Optional;

/**
 * What lets a seller charge one request to a tab: the payload of its {@value X402#SIGNATURE}
 * header.
 */
public record TabVoucher(
    Bytes32 tabId,
    @Range(min = 1, max = UsedCounters.HIGHEST) long counter,
    Amount limit,
    Bytes32 mac) {
  public static TabVoucher of(
      TabKey key, long counter, Amount limit, String method, String target) {
    return new TabVoucher(
        key.tabId(), counter, limit, key.macOfRequest(counter, limit, method, target));
  }

  /** Empty if the decoded header is malformed. */
  public static Optional<TabVoucher> in(JsonNode payment) {
    return payment.path("x402Version").asInt() == X402.VERSION
        ? X402.read(payment.path("payload"), TabVoucher.class)
        : Optional.empty();
  }

  public boolean isFor(TabKey key, String method, String target) {
    return TabKey.isSame(mac, key.macOfRequest(counter, limit, method, target));
  }

  /** {@code accepted} is the offer, as JSON. No other part needs escaping, so no tree is built. */
  public String header(String accepted) {
    return TabReceipt.base64(
        "{\"x402Version\":2,\"accepted\":"
            + accepted
            + ",\"payload\":{\"tabId\":\""
            + tabId
            + "\",\"counter\":"
            + counter
            + ",\"limit\":\""
            + limit
            + "\",\"mac\":\""
            + mac
            + "\"}}");
  }
}
