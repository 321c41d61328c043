package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hashes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads from the receipts what each of the ledger's calls took. */
final class GasOnGeth {
  private static final String CHANNEL = "(address,address,address,address,uint32,bytes32)";
  private static final String HALF = "(address,uint64,uint64,(address,uint128,uint128)[],bytes)";
  private static final String SIGNATURE = "(bytes32,bytes32)";
  private static final String SIGNED = "(" + HALF + "," + SIGNATURE + "," + SIGNATURE + ")";
  private static final String ORDER = "(address,address,uint128,uint128,address,uint128)";

  private GasOnGeth() {}

  /** By function, in the order in which they were mined. No transaction may have failed. */
  static Map<String, List<Long>> used(Geth geth, Address ledger) {
    Map<String, List<Long>> used = new LinkedHashMap<>();
    for (long number = 1, head = geth.head(); number <= head; number++) {
      JsonNode block = geth.ask("eth_getBlockByNumber", "0x" + Long.toHexString(number), true);
      for (JsonNode sent : block.get("transactions")) {
        JsonNode receipt = geth.ask("eth_getTransactionReceipt", sent.get("hash").asText());
        assertThat(receipt.get("status").asText()).as("%s", sent).isEqualTo("0x1");
        boolean deploys = used.isEmpty(); // The ledger is the first thing on the chain.
        if (deploys || is(ledger, sent.path("to"))) {
          used.computeIfAbsent(
                  deploys ? "deploy" : functionOf(sent.get("input").asText()),
                  first -> new ArrayList<>())
              .add(Long.decode(receipt.get("gasUsed").asText()));
        }
      }
    }
    return used;
  }

  private static boolean is(Address address, JsonNode field) {
    return address.toString().equalsIgnoreCase(field.asText());
  }

  private static String functionOf(String input) {
    return Stream.of(
            signature("deposit", CHANNEL, "address", "address", "uint128"),
            signature("withdraw", CHANNEL, SIGNED, ORDER, SIGNATURE),
            signature("reveal", "bytes32[]"),
            signature("dispute", CHANNEL, SIGNED, SIGNED, SIGNATURE),
            signature("settle", CHANNEL, HALF, HALF, "address[]"),
            signature("close", CHANNEL, HALF, HALF, SIGNATURE, SIGNATURE, "address[]"),
            signature("claim", "address", "address", "address"))
        .filter(function -> Hashes.keccak(function).toString().regionMatches(0, input, 0, 10))
        .map(function -> function.substring(0, function.indexOf('(')))
        .findFirst()
        .orElseThrow();
  }

  private static String signature(String name, String... types) {
    return name + "(" + String.join(",", types) + ")";
  }
}
