package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hex;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Reads a provider's JSON. Anything malformed is a {@link ProviderException}. */
final class ResponseParser {
  private static final Pattern QUANTITY = Pattern.compile("0x\\p{XDigit}{1,64}");

  private ResponseParser() {}

  static boolean isQuantity(JsonNode node) {
    return QUANTITY.matcher(node.asText()).matches();
  }

  static BigInteger quantity(JsonNode node) {
    if (!isQuantity(node)) {
      throw malformed("number");
    }
    return new BigInteger(node.asText().substring(2), 16);
  }

  static long number(JsonNode node) {
    BigInteger quantity = quantity(node);
    if (quantity.bitLength() >= Long.SIZE) {
      throw malformed("number");
    }
    return quantity.longValue();
  }

  static Bytes bytes(JsonNode node) {
    String text = node.asText();
    return parsed("byte string", () -> Bytes.of(Hex.parse(text, text.length() / 2 - 1)));
  }

  static Bytes32 word(JsonNode node) {
    return parsed("hash", () -> Bytes32.parse(node.asText()));
  }

  static <T> List<T> list(JsonNode node, Function<JsonNode, T> element) {
    if (!node.isArray()) {
      throw malformed("list");
    }
    return node.valueStream().map(element).toList();
  }

  static Block block(JsonNode node) {
    JsonNode baseFee = node.path("baseFeePerGas");
    return new Block(
        number(node.path("number")),
        word(node.path("hash")),
        word(node.path("parentHash")),
        parsed("timestamp", () -> BlockTimes.ofSeconds(number(node.path("timestamp")))),
        baseFee.isTextual() ? quantity(baseFee) : BigInteger.ZERO,
        number(node.path("gasLimit")));
  }

  static LogEntry log(JsonNode node, Address contract) {
    if (!Arrays.equals(bytes(node.path("address")).toBytes(), contract.toBytes())) {
      throw malformed("log: it is another contract's");
    }
    return new LogEntry(
        number(node.path("blockNumber")),
        word(node.path("blockHash")),
        number(node.path("logIndex")),
        word(node.path("transactionHash")),
        list(node.path("topics"), ResponseParser::word),
        bytes(node.path("data")));
  }

  static Receipt receipt(JsonNode node) {
    return new Receipt(
        number(node.path("blockNumber")),
        word(node.path("blockHash")),
        number(node.path("status")) == 1,
        ReceiptCost.of(node));
  }

  static ReceiptLogs receiptLogs(JsonNode node) {
    return new ReceiptLogs(
        address(node.path("from")),
        list(
            node.path("logs"),
            log ->
                new ReceiptLogs.Emitted(
                    address(log.path("address")),
                    list(log.path("topics"), ResponseParser::word),
                    bytes(log.path("data")))));
  }

  private static Address address(JsonNode node) {
    return parsed("address", () -> Address.of(bytes(node).toBytes()));
  }

  private static <T> T parsed(String what, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException e) {
      throw malformed(what);
    }
  }

  private static ProviderException malformed(String what) {
    return new ProviderException(
        ProviderException.Kind.UNAVAILABLE,
        "the provider sent a malformed "
            + what
            + ". It may be faulty, or its URL may not be an EVM chain's JSON-RPC");
  }
}
