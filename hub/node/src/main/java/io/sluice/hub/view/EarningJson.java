package io.sluice.hub.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.persistence.history.EarningTable;
import io.sluice.protocol.value.Address;

/** Forwards as the API shows them. */
public final class EarningJson {
  private EarningJson() {}

  public static ObjectNode of(EarningTable.Row row, Address payer) {
    EarningTable.Source source = row.source();
    ObjectNode json =
        Json.object()
            .put("channelAddress", source.channel().toString())
            .put("counterparty", payer.toString())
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
}
