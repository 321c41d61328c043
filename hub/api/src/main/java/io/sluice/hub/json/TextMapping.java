package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A value that is a string in JSON. Amounts are too, since a JSON number may be rounded on its way.
 *
 * @param parser throws {@link IllegalArgumentException}
 * @param bounds throws the same for a parameter that is out of them
 */
public record TextMapping<T>(
    Function<String, T> parser, Function<T, String> printer, Consumer<T> bounds, Format format)
    implements JsonMapping<T> {

  /** What the OpenRPC document says of a string. A part that does not apply is empty. */
  public enum Format {
    TEXT("", "", ""),
    ADDRESS(
        "Address",
        "0x[0-9a-fA-F]{40}",
        "Lower case or checksummed. The native coin is the zero address."),
    WORD("Bytes32", "0x[0-9a-fA-F]{64}", ""),
    AMOUNT("Amount", "[0-9]+", "In base units."),
    SIGNED_AMOUNT("", "-?[0-9]+", "In base units."),
    TIME("Time", "", "In ISO 8601. A parameter may be just a date, in UTC."),
    BASE64("", "", "In Base64."),
    CURSOR("Cursor", "[0-9]+", "");

    private final String schemaName;
    private final String pattern;
    private final String description;

    Format(String schemaName, String pattern, String description) {
      this.schemaName = schemaName;
      this.pattern = pattern;
      this.description = description;
    }

    ObjectNode schema(Schemas schemas) {
      ObjectNode schema = pattern.isEmpty() ? Schemas.ofType("string") : Schemas.matching(pattern);
      if (!description.isEmpty()) {
        schema.put("description", description);
      }
      return schemaName.isEmpty() ? schema : schemas.named(schemaName, schema);
    }
  }

  /** For a value whose {@code toString} gives its text. */
  public static <T> TextMapping<T> of(Function<String, T> parser, Format format) {
    return of(parser, Object::toString, format);
  }

  static <T> TextMapping<T> of(
      Function<String, T> parser, Function<T, String> printer, Format format) {
    return new TextMapping<>(parser, printer, value -> {}, format);
  }

  TextMapping<T> within(Consumer<T> otherBounds) {
    return new TextMapping<>(parser, printer, otherBounds, format);
  }

  @Override
  public T read(JsonNode json) {
    InvalidField.expect(json.isTextual(), "a string");
    return parser.apply(json.textValue());
  }

  @Override
  public JsonNode write(T value) {
    return TextNode.valueOf(printer.apply(value));
  }

  @Override
  public void check(T value) {
    bounds.accept(value);
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return format.schema(schemas);
  }
}
