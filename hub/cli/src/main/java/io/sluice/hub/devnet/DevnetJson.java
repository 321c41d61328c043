package io.sluice.hub.devnet;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.deser.std.FromStringDeserializer;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.tcp.Endpoint;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Maps the records of a devnet's files, and of its calls to anvil, to JSON and back. */
public final class DevnetJson {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .addModules(
              asText(Address.class, Address::parse),
              asText(Amount.class, Amount::parse),
              asText(Endpoint.class, Endpoint::parse),
              asText(Instant.class, Instant::parse),
              asText(Path.class, Path::of),
              asText(WebEndpoint.class, WebEndpoint::parse))
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private static final ObjectMapper STRICT =
      MAPPER.copy().setDefaultSetterInfo(JsonSetter.Value.forValueNulls(Nulls.FAIL));

  private DevnetJson() {}

  public static JsonNode toTree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** Throws {@link IllegalArgumentException} if the JSON does not fit. */
  static <T> @Nullable T fromTree(JsonNode json, Class<T> type) {
    return MAPPER.convertValue(json, type);
  }

  /** Reads the text of a file, in which every field is required unless it says otherwise. */
  static <T> T parse(String text, Class<T> type) throws JsonProcessingException {
    T value = STRICT.readValue(text, type);
    if (value == null) {
      throw new IllegalArgumentException("expected an object");
    }
    return value;
  }

  private static <T> SimpleModule asText(Class<T> type, Function<String, T> parser) {
    return new SimpleModule(type.getName())
        .addSerializer(type, ToStringSerializer.instance)
        .addDeserializer(
            type,
            new FromStringDeserializer<>(type) {
              private static final long serialVersionUID = 1L;

              @Override
              protected T _deserialize(String text, DeserializationContext context) {
                return parser.apply(text);
              }
            });
  }
}
