package io.sluice.hub.chain.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ResponseParserTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String WORD = Bytes32.ZERO.toString();
  private static final String GARBAGE =
      """
      [null, true, 7, -1.5, {}, [null], "", "0", "0xg", "-0x1", "0x-1", " 0x1", "0x%s"]
      """
          .formatted("f".repeat(65));

  @Test
  void aReceiptsCostHasARollupsFees() {
    ObjectNode receipt =
        JsonNodeFactory.instance
            .objectNode()
            .put("gasUsed", "0x1e8480")
            .put("effectiveGasPrice", "0x3");
    assertThat(ReceiptCost.of(receipt)).isEqualTo(6_000_000);
    receipt.put("l1Fee", "0x64").put("operatorFeeScalar", "0x5").put("operatorFeeConstant", "0x7");
    assertThat(ReceiptCost.of(receipt)).isEqualTo(6_000_000 + 100 + 10 + 7);
    receipt.put("daFootprintGasScalar", "0x190");
    assertThat(ReceiptCost.of(receipt)).isEqualTo(6_000_000 + 100 + 1_000_000_000 + 7);
  }

  @Test
  void garbageInAnyFieldOfABlockIsTheProvidersFailure() throws IOException {
    assertStrict(
        ResponseParser::block,
        Map.of(
            "number",
            "0x1",
            "hash",
            WORD,
            "parentHash",
            WORD,
            "timestamp",
            "0x1",
            "gasLimit",
            "0x1"));
  }

  @Test
  void garbageInAnyFieldOfALogIsTheProvidersFailure() throws IOException {
    assertStrict(
        log -> ResponseParser.log(log, Address.ZERO),
        Map.of(
            "address",
            Address.ZERO.toString(),
            "blockNumber",
            "0x1",
            "blockHash",
            WORD,
            "logIndex",
            "0x0",
            "transactionHash",
            WORD,
            "topics",
            List.of(WORD),
            "data",
            "0x"));
  }

  @Test
  void garbageInAnyFieldOfAReceiptIsTheProvidersFailure() throws IOException {
    assertStrict(
        ResponseParser::receipt, Map.of("blockNumber", "0x1", "blockHash", WORD, "status", "0x1"));
  }

  private static void assertStrict(Function<JsonNode, Object> reader, Map<String, Object> fields)
      throws IOException {
    ObjectNode good = JSON.valueToTree(fields);
    assertThat(reader.apply(good)).isNotNull();
    for (JsonNode garbage : JSON.readTree(GARBAGE)) {
      for (String field : fields.keySet()) {
        JsonNode bad = good.deepCopy().set(field, garbage);
        assertThatThrownBy(() -> reader.apply(bad), "%s", bad)
            .isInstanceOf(ProviderException.class)
            .hasMessageContaining("malformed");
      }
    }
  }
}
