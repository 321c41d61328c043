package io.sluice.hub.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Stream;

/** Makes and parses JSON trees. */
public final class Json {
  /** How deep a caller's JSON may be. */
  public static final int MAX_DEPTH = 32;

  /** An answer may hold all of a caller's JSON, a few levels down. */
  private static final ObjectMapper OWN = strictMapper(2 * MAX_DEPTH);

  private Json() {}

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static ArrayNode array(Stream<? extends JsonNode> members) {
    return JsonNodeFactory.instance.arrayNode().addAll(members.toList());
  }

  /** Amounts and addresses, each as its text. */
  public static ArrayNode texts(Collection<?> values) {
    return array(values.stream().map(value -> JsonNodeFactory.instance.textNode(value.toString())));
  }

  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** Reads back JSON that a node wrote, with every digit. */
  public static JsonNode reread(String json) {
    try {
      return OWN.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** It keeps every digit, and refuses a repeated key or anything deeper than this. */
  public static ObjectMapper strictMapper(int depth) {
    return JsonMapper.builder(
            JsonFactory.builder()
                .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(depth).build())
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build())
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
        .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
        .build();
  }
}
