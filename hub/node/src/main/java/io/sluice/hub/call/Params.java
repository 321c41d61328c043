package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Spelling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.rpc.RpcException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The named parameters of a call. A name may list alternative spellings, as in {@code
 * "type|conditionType"}. A JSON null counts as absent. Every error names the field.
 */
public final class Params {
  private final String prefix;
  private final JsonNode object;

  private final @Nullable ApiCall call;
  private final @Nullable List<String> declared;

  private Params(String prefix, JsonNode object) {
    this(prefix, object, null, null);
  }

  private Params(
      String prefix, JsonNode object, @Nullable ApiCall call, @Nullable List<String> declared) {
    this.prefix = prefix;
    this.object = object;
    this.call = call;
    this.declared = declared;
  }

  /** Refuses any other name: a mistyped limit must not quietly leave its default in force. */
  static Params of(ApiCall call, List<String> declared) {
    Params params = new Params("", of(call.params()).object, call, declared);
    for (String name : params.names()) {
      if (!declared.contains(name) && params.object.hasNonNull(name)) {
        throw params.invalid(
            name,
            declared.isEmpty()
                ? "the method takes no parameters"
                : "no such parameter; the nearest is " + Spelling.nearest(name, declared));
      }
    }
    return params;
  }

  /** Takes an object, an array that holds one, or nothing. */
  public static Params of(JsonNode params) {
    JsonNode object = params.isArray() && params.size() <= 1 ? params.path(0) : params;
    if (!object.isObject() && !object.isMissingNode() && !object.isNull()) {
      throw Errors.INVALID_PARAMS.exception(
          "params: expected an object, or an array that holds one");
    }
    return new Params("", object);
  }

  /** The call whose top-level parameters these are. */
  public ApiCall call() {
    return Objects.requireNonNull(call);
  }

  public boolean has(String name) {
    return spellingOf(name).isPresent();
  }

  /** A string, read by a parser that throws {@link IllegalArgumentException}. */
  public <T> T parse(String name, Function<String, T> parser) {
    return required(name, optional(name, parser));
  }

  public <T> Optional<T> optional(String name, Function<String, T> parser) {
    return read(name, value -> parser.apply(expect(value, value.isTextual(), "a string").asText()));
  }

  public String string(String name) {
    return parse(name, text -> text);
  }

  public Optional<String> optionalString(String name) {
    return optional(name, text -> text);
  }

  public Address address(String name) {
    return parse(name, Address::parse);
  }

  public Optional<Address> optionalAddress(String name) {
    return optional(name, Address::parse);
  }

  /** Only a string will do: a JSON number may have been rounded on its way here. */
  public Amount amount(String name) {
    return parse(name, Amount::parse);
  }

  public Optional<Amount> optionalAmount(String name) {
    return optional(name, Amount::parse);
  }

  public ChannelId channelId(String name) {
    return parse(name, ChannelId::parse);
  }

  public Optional<ChannelId> optionalChannelId(String name) {
    return optional(name, ChannelId::parse);
  }

  public Bytes32 bytes32(String name) {
    return parse(name, Bytes32::parse);
  }

  /** A whole number within inclusive bounds, written as a number or as a decimal string. */
  public long number(String name, long min, long max) {
    return required(name, optionalNumber(name, min, max));
  }

  public Optional<Long> optionalNumber(String name, long min, long max) {
    String wanted = "a whole number from " + min + (max == Long.MAX_VALUE ? " up" : " to " + max);
    return read(
        name,
        value -> {
          String digits = value.isIntegralNumber() || value.isTextual() ? value.asText() : "";
          expect(value, digits.matches("-?[0-9]{1,18}"), wanted);
          long number = Long.parseLong(digits);
          expect(value, number >= min && number <= max, wanted);
          return number;
        });
  }

  public boolean bool(String name) {
    return required(name, optionalBool(name));
  }

  public Optional<Boolean> optionalBool(String name) {
    return read(name, value -> expect(value, value.isBoolean(), "true or false").booleanValue());
  }

  public Params object(String name) {
    return required(name, optionalObject(name));
  }

  public Optional<Params> optionalObject(String name) {
    String path = prefix + spellingOf(name).orElse(name) + ".";
    return read(name, value -> new Params(path, expect(value, value.isObject(), "an object")));
  }

  /** A list, whose items are each read under a name such as {@code name[0]}. */
  public <T> List<T> each(String name, int most, BiFunction<Params, String, T> reader) {
    JsonNode list = json(name);
    if (!list.isArray() || list.size() > most) {
      throw invalid(name, "expected a list of at most " + most);
    }
    return IntStream.range(0, list.size())
        .mapToObj(
            i -> {
              String item = name + "[" + i + "]";
              return reader.apply(
                  new Params(prefix, JsonNodeFactory.instance.objectNode().set(item, list.get(i))),
                  item);
            })
        .toList();
  }

  /** Every field that is given, even as null. */
  public List<String> names() {
    return object.propertyStream().map(Map.Entry::getKey).toList();
  }

  public JsonNode json(String name) {
    return required(name, optionalJson(name));
  }

  public Optional<JsonNode> optionalJson(String name) {
    return read(name, value -> value);
  }

  /** For a rule that only the method knows. */
  public RpcException invalid(String name, String problem) {
    return Errors.INVALID_PARAMS.exception(
        prefix + name.replace("|", " or " + prefix) + ": " + problem);
  }

  private <T> T required(String name, Optional<T> value) {
    return value.orElseThrow(() -> invalid(name, "required"));
  }

  private <T> Optional<T> read(String name, Function<JsonNode, T> reader) {
    return spellingOf(name)
        .map(
            field -> {
              try {
                return reader.apply(object.path(field));
              } catch (IllegalArgumentException e) {
                throw invalid(field, String.valueOf(e.getMessage()));
              }
            });
  }

  private Optional<String> spellingOf(String name) {
    if (declared != null && !declared.containsAll(List.of(name.split("\\|", -1)))) {
      throw new IllegalStateException("the method's spec lacks the parameter " + name);
    }
    List<String> given = Stream.of(name.split("\\|", -1)).filter(object::hasNonNull).toList();
    if (given.stream().map(object::path).distinct().count() > 1) {
      throw invalid(name, "both are given, and they differ");
    }
    return given.stream().findFirst();
  }

  private static JsonNode expect(JsonNode value, boolean fits, String wanted) {
    if (!fits) {
      throw new IllegalArgumentException("expected " + wanted);
    }
    return value;
  }
}
