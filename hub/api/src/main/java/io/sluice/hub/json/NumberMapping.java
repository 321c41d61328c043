package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A whole number within inclusive bounds: a count, a duration in seconds, or seconds since 1970. It
 * is read from a JSON number, or from a string of digits.
 *
 * @param asDigits whether it is written as such a string
 */
public record NumberMapping<T>(Class<T> type, long min, long max, boolean asDigits)
    implements JsonMapping<T> {
  private static final Pattern DIGITS = Pattern.compile("-?[0-9]{1,19}");
  private static final long MAX_PARAMETER = 999_999_999_999_999_999L;

  @Override
  public T read(JsonNode json) {
    long number;
    if (json.isIntegralNumber() && json.canConvertToLong()) {
      number = json.longValue();
    } else if (json.isTextual()
        && DIGITS.matcher(json.textValue()).matches()
        && new BigInteger(json.textValue()).bitLength() < Long.SIZE) {
      number = Long.parseLong(json.textValue());
    } else {
      throw malformed();
    }
    if (number < min || number > max) {
      throw malformed();
    }
    return type.cast(valueOf(number));
  }

  /** A small number is the kind of node that a parser makes of it, so that the two are equal. */
  @Override
  public JsonNode write(T value) {
    long number = numberOf(value);
    if (asDigits) {
      return TextNode.valueOf(Long.toString(number));
    }
    return number == (int) number ? IntNode.valueOf((int) number) : LongNode.valueOf(number);
  }

  @Override
  public void check(T value) {
    long number = numberOf(value);
    if (number < min || number > Math.min(max, MAX_PARAMETER) || !valueOf(number).equals(value)) {
      throw malformed();
    }
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    if (schemas.forParameters()) {
      ObjectNode schema = Json.object().set("type", Json.texts(List.of("integer", "string")));
      return schemas.named("Number", schema.put("description", "A whole number, or its digits."));
    }
    if (!asDigits) {
      return Schemas.ofType("integer");
    }
    ObjectNode digits = Schemas.matching("[0-9]+");
    return type == Long.class
        ? digits
        : schemas.named(
            "Seconds", digits.put("description", "A duration, or a block time since 1970."));
  }

  private Object valueOf(long number) {
    if (type == Duration.class) {
      return Duration.ofSeconds(number);
    } else if (type == Instant.class) {
      return Instant.ofEpochSecond(number);
    } else if (type == Integer.class) {
      return (int) number;
    }
    return number;
  }

  private long numberOf(T value) {
    if (value instanceof Duration duration) {
      return duration.toSeconds();
    }
    return value instanceof Instant time ? time.getEpochSecond() : ((Number) value).longValue();
  }

  private IllegalArgumentException malformed() {
    return new IllegalArgumentException(
        "expected a whole number from " + min + (max == Long.MAX_VALUE ? " up" : " to " + max));
  }
}
