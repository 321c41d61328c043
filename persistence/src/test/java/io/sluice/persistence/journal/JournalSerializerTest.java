package io.sluice.persistence.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import io.sluice.persistence.Samples;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import java.io.NotSerializableException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class JournalSerializerTest {
  private final JournalSerializer serializer = new JournalSerializer();

  static List<Class<?>> storedKinds() {
    return Stream.of(ChannelEvent.class, JournalEntry.class, ChannelState.class)
        .flatMap(type -> Samples.kindsOf(type).stream())
        .toList();
  }

  @ParameterizedTest
  @MethodSource("storedKinds")
  void everyKindComesBackWithEveryField(Class<?> kind) throws NotSerializableException {
    for (int seed = 0; seed < 200; seed++) {
      Object sample = new Samples(seed).of(kind);
      Object value = sample instanceof ChannelEvent event ? new Commit(List.of(event)) : sample;
      assertThat(serializer.fromBinary(serializer.toBinary(value), serializer.manifest(value)))
          .isEqualTo(value);
    }
  }

  @Property(tries = 1_000)
  void damagedBytesGiveAValueOrANamedError(@ForAll long seed, @ForAll boolean snapshot) {
    Class<?> type = snapshot ? ChannelState.class : JournalEntry.class;
    Object value = new Samples(seed).of(type);
    Random random = new Random(seed);
    byte[] bytes = serializer.toBinary(value);
    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    int length = random.nextInt(4) == 0 ? random.nextInt(bytes.length) : bytes.length;
    try {
      assertThat(serializer.fromBinary(Arrays.copyOf(bytes, length), serializer.manifest(value)))
          .isInstanceOf(type);
    } catch (NotSerializableException e) {
      assertThat(e).hasMessageContaining("cannot be read");
    }
  }

  @Test
  void aLargeEntryIsStoredSmallAndComesBackWhole() throws NotSerializableException {
    ChannelEvent event = (ChannelEvent) new Samples(1).of(ChannelEvent.MarkRaised.class);
    Commit large = new Commit(Collections.nCopies(1_000, event));

    byte[] bytes = serializer.toBinary(large);

    assertThat(bytes.length).isLessThan(1_000);
    assertThat(serializer.fromBinary(bytes, "entry/1")).isEqualTo(large);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 3, 5, Integer.MAX_VALUE})
  void aCompressedEntryWithAWrongLengthGivesANamedError(int length) {
    Stored.JournalEntry.Builder entry = Stored.JournalEntry.newBuilder();
    byte[] fourLiterals = {0x40, 0x12, 2, 0x0a, 0};
    entry.getCompressedBuilder().setLength(length).setLz4Block(Fields.wrap(fourLiterals));

    assertThatThrownBy(() -> serializer.fromBinary(entry.build().toByteArray(), "entry/1"))
        .isInstanceOf(NotSerializableException.class)
        .hasMessageContaining("cannot be read");
  }

  @Test
  void wellFormedBytesThatMakeNoSenseGiveANamedError() {
    Stored.Event.Builder notASpend = Stored.Event.newBuilder();
    notASpend.getIntentQueuedBuilder().getSpendBuilder().setSettleLock(1);
    assertUnreadable(notASpend, "cannot be read");
  }

  @Test
  void anEventFromALaterReleaseIsNeverSkipped() {
    UnknownFieldSet.Field field = UnknownFieldSet.Field.newBuilder().addVarint(1).build();
    UnknownFieldSet unknown = UnknownFieldSet.newBuilder().addField(999, field).build();
    assertUnreadable(Stored.Event.newBuilder().setUnknownFields(unknown), "from a later release");
  }

  @Test
  void aFormatFromALaterReleaseIsRefused() {
    assertThatThrownBy(() -> serializer.fromBinary(new byte[0], "entry/2"))
        .isInstanceOf(NotSerializableException.class)
        .hasMessage("the stored format entry/2 is from a later release");
  }

  private void assertUnreadable(Stored.Event.Builder event, String words) {
    Stored.JournalEntry.Builder entry = Stored.JournalEntry.newBuilder();
    entry.getCommitBuilder().addEvents(event);
    assertThatThrownBy(() -> serializer.fromBinary(entry.build().toByteArray(), "entry/1"))
        .isInstanceOf(NotSerializableException.class)
        .hasMessageContaining(words);
  }
}
