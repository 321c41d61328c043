package io.sluice.persistence;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intents;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PSet;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * Random values of any of the protocol's types. They are made by reflection, so a kind or a field
 * that is added to a type is in its samples at once, and one that cannot be made is an error.
 */
public final class Samples {
  private final Random random;
  private final Map<Class<?>, Supplier<Object>> byHand;

  public Samples(long seed) {
    random = new Random(seed);
    byHand =
        Map.ofEntries(
            Map.entry(boolean.class, random::nextBoolean),
            Map.entry(int.class, random::nextInt),
            Map.entry(long.class, this::number),
            Map.entry(Long.class, this::number),
            Map.entry(String.class, () -> "it's \"é\" 🌊 " + random.nextInt()),
            Map.entry(Instant.class, () -> Instant.ofEpochSecond(random.nextLong(1L << 40))),
            Map.entry(Amount.class, this::amount),
            Map.entry(Address.class, () -> Address.of(bytes(Address.LENGTH))),
            Map.entry(Bytes32.class, () -> Bytes32.random(random)),
            Map.entry(Bytes.class, () -> Bytes.of(bytes(random.nextInt(3)))),
            Map.entry(PaymentId.class, () -> new PaymentId("payment" + random.nextLong())),
            Map.entry(LedgerId.class, () -> new LedgerId(number() | 1, of(Address.class))),
            Map.entry(ChannelParams.class, this::params),
            Map.entry(Intents.class, this::intents));
  }

  public <T> T of(Class<T> type) {
    return type.cast(make(type));
  }

  /** The records that a sealed type stands for. */
  public static List<Class<?>> kindsOf(Class<?> type) {
    return type.isSealed()
        ? Stream.of(type.getPermittedSubclasses()).flatMap(kind -> kindsOf(kind).stream()).toList()
        : List.of(type);
  }

  private Object make(Class<?> type) {
    if (byHand.containsKey(type)) {
      return byHand.get(type).get();
    }
    if (type.isEnum()) {
      return oneOf(List.of(type.getEnumConstants()));
    }
    if (type.isRecord()) {
      return makeRecord(type);
    }
    if (type.isSealed()) {
      return make(oneOf(kindsOf(type)));
    }
    throw new AssertionError("There is no sample of " + type);
  }

  private Object makeRecord(Class<?> type) {
    List<RecordComponent> parts = List.of(type.getRecordComponents());
    try {
      return type.getConstructor(parts.stream().map(RecordComponent::getType).toArray(Class[]::new))
          .newInstance(parts.stream().map(part -> make(part.getAnnotatedType())).toArray());
    } catch (ReflectiveOperationException e) {
      throw new AssertionError("There is no sample of " + type, e);
    }
  }

  private @Nullable Object make(AnnotatedType type) {
    if (type.isAnnotationPresent(Nullable.class) && random.nextInt(3) == 0) {
      return null;
    }
    if (type.getType() instanceof Class<?> plain) {
      return make(plain);
    }
    Class<?> container = (Class<?>) ((ParameterizedType) type.getType()).getRawType();
    AnnotatedType[] held = ((AnnotatedParameterizedType) type).getAnnotatedActualTypeArguments();
    List<Object> values = few(() -> make(held[held.length - 1]));
    if (container == List.class) {
      return values;
    }
    if (container == PSet.class) {
      return HashTreePSet.from(values);
    }
    Map<Object, Object> map = new HashMap<>();
    values.forEach(value -> map.put(keyOf(value, held[0]), value));
    return container == PSortedMap.class
        ? TreePMap.from(Comparator.comparing(Long.class::cast), map)
        : HashTreePMap.from(map);
  }

  /** Some maps are indexed by a part of the value. */
  private Object keyOf(Object value, AnnotatedType keyType) {
    if (value instanceof IncomingLock incoming) {
      return incoming.lock().id();
    }
    return value instanceof ChainEvent.PaidOut payout ? payout.asset() : make(keyType);
  }

  private ChannelParams params() {
    Duration timeout = Duration.ofSeconds(random.nextLong(1L << 32));
    return new ChannelParams(
        of(LedgerId.class), of(Party.class), of(Party.class), timeout, of(Bytes32.class));
  }

  private Intents intents() {
    Intents intents = Intents.NONE;
    for (Intent intent : few(() -> of(Intent.class))) {
      intents = intents.find(intent.id()).isPresent() ? intents : intents.plus(intent);
    }
    return intents;
  }

  private long number() {
    return oneOf(List.of(0L, Long.MAX_VALUE, random.nextLong(1_000), random.nextLong() >>> 1));
  }

  private Amount amount() {
    return oneOf(List.of(Amount.ZERO, Amount.MAX, Amount.fromBytes(bytes(Amount.LENGTH))));
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private <T> List<T> few(Supplier<T> values) {
    return Stream.generate(values).limit(random.nextInt(4)).toList();
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
