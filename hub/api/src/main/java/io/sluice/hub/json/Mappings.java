package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.json.TextMapping.Format;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Finds the JSON form of each type that the API's records use. */
public final class Mappings {
  private static final long LONGEST_SECONDS = ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds();

  private Mappings() {}

  /** A record, a list of them or a single value, as the API gives it. */
  public static JsonNode toJson(Object value) {
    if (value instanceof List<?> list) {
      return Json.array(list.stream().map(Mappings::toJson));
    }
    return of(value.getClass(), Object.class).write(value);
  }

  /** Throws {@link IllegalArgumentException}, which names the field, if it is malformed. */
  public static <T> T fromJson(JsonNode json, Class<T> type) {
    return of(type).read(json);
  }

  @SuppressWarnings("unchecked") // It is the mapping of that class.
  public static <T> JsonMapping<T> of(Class<T> type) {
    return (JsonMapping<T>) of(type, Object.class);
  }

  /** The annotations of a list also apply to its items. */
  @SuppressWarnings("unchecked") // It is given only values of that type.
  static JsonMapping<Object> of(Type type, AnnotatedElement annotated) {
    return (JsonMapping<Object>)
        (type instanceof ParameterizedType generic
            ? ofCollection(generic, annotated)
            : ofClass((Class<?>) type, annotated));
  }

  private static JsonMapping<?> ofCollection(ParameterizedType type, AnnotatedElement annotated) {
    Type[] arguments = type.getActualTypeArguments();
    JsonMapping<Object> items = of(arguments[arguments.length - 1], annotated);
    if (type.getRawType() == Map.class) {
      return new MapMapping<>(items);
    } else if (type.getRawType() == List.class) {
      AtMost most = annotated.getAnnotation(AtMost.class);
      return new ListMapping<>(items, most == null ? Integer.MAX_VALUE : most.value());
    }
    throw unmapped(type);
  }

  private static JsonMapping<?> ofClass(Class<?> type, AnnotatedElement annotated) {
    if (type == long.class || type == Long.class) {
      return number(Long.class, annotated, Long.MIN_VALUE, Long.MAX_VALUE);
    } else if (type == int.class || type == Integer.class) {
      return number(Integer.class, annotated, Integer.MIN_VALUE, Integer.MAX_VALUE);
    } else if (type == Duration.class) {
      return number(Duration.class, annotated, 0, LONGEST_SECONDS);
    } else if (type == Instant.class) {
      return annotated.isAnnotationPresent(Digits.class)
          ? number(Instant.class, annotated, 0, BlockTimes.MAX_SECONDS)
          : TextMapping.of(Times::parse, Format.TIME).within(Times::checkParameter);
    } else if (type == boolean.class || type == Boolean.class) {
      return new BooleanMapping();
    } else if (type == ObjectNode.class) {
      return new FreeObjectMapping();
    } else if (type == JsonNode.class) {
      return new FreeValueMapping();
    } else if (type == StoredEvent.class) {
      return new EventMapping();
    } else if (type.isEnum()) {
      return new EnumMapping(List.of((Enum<?>[]) type.getEnumConstants()));
    } else if (type == Amount.class) {
      TextMapping<Amount> amount = TextMapping.of(Amount::parse, Format.AMOUNT);
      return annotated.isAnnotationPresent(Positive.class)
          ? amount.within(Mappings::checkPositive)
          : amount;
    }
    return ofTextOrRecord(type);
  }

  private static JsonMapping<?> ofTextOrRecord(Class<?> type) {
    if (type == String.class) {
      return TextMapping.of(text -> text, Format.TEXT);
    } else if (type == Address.class) {
      return TextMapping.of(text -> Address.parse(Pasted.hex(text)), Format.ADDRESS);
    } else if (type == BigInteger.class) {
      return TextMapping.of(BigInteger::new, Format.SIGNED_AMOUNT);
    } else if (type == Bytes32.class) {
      return TextMapping.of(Mappings::word, Format.WORD);
    } else if (type == ChannelId.class) {
      return TextMapping.of(text -> new ChannelId(word(text)), Format.WORD);
    } else if (type == LockHash.class) {
      return TextMapping.of(text -> new LockHash(word(text)), Format.WORD);
    } else if (type == TransferId.class) {
      return TextMapping.of(text -> new TransferId(word(text)), Format.WORD);
    } else if (type == Secret.class) {
      return TextMapping.of(
          text -> new Secret(word(text)), secret -> secret.value().toString(), Format.WORD);
    } else if (type == PaymentId.class) {
      return TextMapping.of(text -> new PaymentId(Pasted.key(text)), Format.TEXT);
    } else if (type == EventCursor.class) {
      return TextMapping.of(EventCursor::parse, Format.CURSOR);
    } else if (type == Bytes.class) {
      return TextMapping.of(
          text -> Bytes.of(Base64.getDecoder().decode(text)),
          bytes -> Base64.getEncoder().encodeToString(bytes.toBytes()),
          Format.BASE64);
    } else if (type == Rate.class) {
      return TextMapping.of(Rate::parse, Format.TEXT);
    } else if (type.isRecord()) {
      return RecordMapping.of(type);
    }
    throw unmapped(type);
  }

  private static <T> NumberMapping<T> number(
      Class<T> type, AnnotatedElement annotated, long min, long max) {
    Range range = annotated.getAnnotation(Range.class);
    return new NumberMapping<>(
        type,
        range == null ? min : range.min(),
        range == null ? max : Math.min(range.max(), max),
        annotated.isAnnotationPresent(Digits.class));
  }

  private static Bytes32 word(String text) {
    return Bytes32.parse(Pasted.hex(text));
  }

  private static void checkPositive(Amount amount) {
    if (amount.isZero()) {
      throw new IllegalArgumentException("must be more than zero");
    }
  }

  private static IllegalStateException unmapped(Type type) {
    return new IllegalStateException("the API has no JSON form for " + type);
  }
}
