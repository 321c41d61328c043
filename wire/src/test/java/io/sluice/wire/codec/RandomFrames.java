package io.sluice.wire.codec;

import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.bus.Envelope;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes valid frames by reflection over the sealed types and their records, so that a new message
 * or field is tested without anyone remembering to add it.
 */
final class RandomFrames {
  private static final long[] EDGES = {0, 1, 127, 128, 1L << 32, Long.MAX_VALUE};
  private static final String[] TEXTS = {"", "plain", "{\"a\":\u0000}", "Grüße 💸"};

  private final Random random;

  RandomFrames(long seed) {
    random = new Random(seed);
  }

  /** The records that a sealed type stands for. */
  static List<Class<?>> kindsOf(Class<?> type) {
    return type.isSealed()
        ? Arrays.stream(type.getPermittedSubclasses())
            .flatMap(sub -> kindsOf(sub).stream())
            .toList()
        : List.of(type);
  }

  static List<Class<?>> allKinds() {
    return Stream.concat(kindsOf(Frame.class).stream(), kindsOf(PeerMessage.class).stream())
        .filter(kind -> kind != Frame.Delivery.class)
        .toList();
  }

  Frame frameOf(Class<?> kind) {
    Object value = make(kind);
    return value instanceof PeerMessage message
        ? new Frame.Delivery(
            new Envelope((Address) make(Address.class), (Address) make(Address.class), message))
        : (Frame) value;
  }

  private Object make(Type type) {
    if (type instanceof ParameterizedType list) {
      return Stream.generate(() -> make(list.getActualTypeArguments()[0]))
          .limit(random.nextInt(4))
          .toList();
    }
    Class<?> kind = (Class<?>) type;
    if (kind.isSealed()) {
      return make(oneOf(kind.getPermittedSubclasses()));
    } else if (kind.isEnum()) {
      return oneOf(kind.getEnumConstants());
    }
    return switch (kind.getSimpleName()) {
      case "boolean" -> random.nextBoolean();
      case "int" -> random.nextInt(1_000);
      case "long" ->
          random.nextBoolean() ? EDGES[random.nextInt(EDGES.length)] : random.nextLong() >>> 1;
      case "String" -> oneOf(TEXTS);
      case "Instant" -> BlockTimes.ofSeconds(random.nextLong() >>> 24);
      case "Duration" -> Duration.ofSeconds(random.nextLong() >>> 32);
      case "Amount" -> new Amount(new BigInteger(8 * random.nextInt(17), random));
      case "Address" -> new Address(random.nextLong(), random.nextLong(), random.nextInt());
      case "Bytes32" -> Bytes32.random(random);
      case "Bytes" -> Bytes.of(new BigInteger(100, random).toByteArray());
      case "Rate" -> new Rate(Amount.of(random.nextLong(1, Long.MAX_VALUE)), Amount.MAX);
      case "Denomination" ->
          new Denomination("USD₮0", random.nextInt(Denomination.MAX_DECIMALS + 1));
      case "Machines" ->
          new Machines(
              List.of("hub.example:1", "[::1]:7420").subList(0, random.nextInt(3)),
              random.nextBoolean());
      case "GuardAnswer" -> withTwoHalvesAtMost((TowerMessage.GuardAnswer) makeRecord(kind));
      case "Half" -> ordered((Half) makeRecord(kind));
      case "ChannelParams" ->
          new ChannelParams(
              (LedgerId) make(LedgerId.class),
              (Party) make(Party.class),
              (Party) make(Party.class),
              (Duration) make(Duration.class),
              Bytes32.random(random));
      default -> makeRecord(kind);
    };
  }

  private Object makeRecord(Class<?> kind) {
    RecordComponent[] fields = kind.getRecordComponents();
    try {
      return kind.getConstructor(
              Arrays.stream(fields).map(RecordComponent::getType).toArray(Class<?>[]::new))
          .newInstance(Arrays.stream(fields).map(this::makeField).toArray());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot make a " + kind, e);
    }
  }

  private Object makeField(RecordComponent field) {
    if (field.getAnnotatedType().isAnnotationPresent(Nullable.class) && random.nextBoolean()) {
      return null;
    }
    return switch (field.getName()) {
      case "chainId" -> random.nextLong(1, Long.MAX_VALUE);
      case "minVersion", "maxVersion" -> random.nextLong() >>> 32;
      case "stops" -> Stream.generate(() -> make(Stop.class)).limit(random.nextInt(1, 9)).toList();
      case "addresses" -> List.of("hub.example:7420", "[::1]:1").subList(0, random.nextInt(3));
      case "type" -> "app.chat";
      case "hopsLeft" -> random.nextInt(Relayed.MAX_HOPS + 1);
      case "features" -> random.nextLong();
      case "operation" -> random.nextInt(-1, 3);
      default -> make(field.getGenericType());
    };
  }

  private static TowerMessage withTwoHalvesAtMost(TowerMessage.GuardAnswer answer) {
    return new TowerMessage.GuardAnswer(
        answer.channel(),
        answer.serial(),
        answer.failure(),
        answer.newerHalves().stream().limit(2).toList());
  }

  private static Half ordered(Half half) {
    SortedMap<Long, Lock> locks = new TreeMap<>();
    half.locks().forEach(lock -> locks.put(lock.id(), lock));
    return new Half(
        half.payer(),
        half.version(),
        half.lastLockId(),
        half.totals().stream().sorted(Comparator.comparing(Total::asset)).toList(),
        List.copyOf(locks.values()));
  }

  private <T> T oneOf(T[] choices) {
    return choices[random.nextInt(choices.length)];
  }
}
