package io.sluice.wire.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.sun.management.ThreadMXBean;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.ChannelMessage.Accept;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Resolve;
import io.sluice.protocol.message.ChannelMessage.Sync;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.schema.Schema;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FrameCodecTest {
  private static final Address ALICE = Address.parse("0x" + "aa".repeat(20));
  private static final Address BOB = Address.parse("0x" + "bb".repeat(20));

  @Test
  void anAcceptHasTheDocumentedBytes() {
    assertThat(HexFormat.of().formatHex(encode(Samples.numbered(ALICE, BOB, 7))))
        .isEqualTo(
            ("0a14" + "aa".repeat(20))
                + ("1214" + "bb".repeat(20))
                + "2a66"
                + ("0a20" + "ff".repeat(32))
                + "1007"
                + ("1a40" + "ff".repeat(64)));
  }

  @Test
  void everyNumberPastTheSignedRangeIsRefused() throws IOException {
    assertEveryFieldIsChecked(
        field ->
            field.getType() == FieldDescriptor.Type.UINT64 && !field.getName().equals("features"),
        Long.MIN_VALUE);
  }

  @Test
  void everyByteStringThatIsTooLongIsRefused() throws IOException {
    assertEveryFieldIsChecked(
        field ->
            field.getType() == FieldDescriptor.Type.BYTES && !field.getName().equals("payload"),
        ByteString.copyFrom(new byte[257]));
    assertEveryFieldIsChecked(
        field -> field.getName().equals("payload"),
        ByteString.copyFrom(new byte[Relayed.MAX_PAYLOAD_BYTES + 1]));
  }

  @Test
  void everyTimestampPastItsRangeIsRefused() throws IOException {
    assertEveryFieldIsChecked(field -> field.getName().matches("expiry|sent_at"), 1L << 40);
  }

  static Stream<Arguments> badMessages() throws IOException {
    Schema.Envelope update = Schema.Envelope.parseFrom(encode(Samples.update(ALICE, BOB, 1)));
    Schema.Operation operation = update.getUpdate().getOperations(0);
    Schema.AddLock add = operation.getAddLock();
    Schema.Total total = Schema.Total.newBuilder().setAsset(Values.write(ALICE)).build();
    return Stream.of(
        bad(
            "at most 1024 operations",
            Update.class,
            e -> e.getUpdateBuilder().addAllOperations(Collections.nCopies(1025, operation))),
        bad("no known kind", Update.class, e -> e.getUpdateBuilder().addOperationsBuilder()),
        bad("at most 8 hops", Update.class, e -> addLock(e, add).addRoute(add.getRoute(0))),
        bad("metadata has at most", Update.class, e -> addLock(e, add).setMeta("é".repeat(1025))),
        bad("purpose", Update.class, e -> addLock(e, add).setPurposeValue(2)),
        bad(
            "at most 16 bytes",
            Update.class,
            e -> addLock(e, add).getLockBuilder().setAmount(ByteString.copyFrom(new byte[17]))),
        bad("expected 20 bytes", Update.class, e -> addLock(e, add).clearLock()),
        bad("expected 20 bytes", Accept.class, Schema.Envelope.Builder::clearSender),
        bad(
            "at most 512 resolutions",
            Resolve.class,
            e ->
                e.getResolveBuilder()
                    .addAllResolutions(
                        Collections.nCopies(513, Schema.Resolution.getDefaultInstance()))),
        bad(
            "outcome is missing",
            Resolve.class,
            e -> e.getResolveBuilder().addResolutionsBuilder()),
        bad("index", Reject.class, e -> e.getRejectBuilder().setOperation(-1)),
        bad("index", Reject.class, e -> e.getRejectBuilder().setOperation(1024)),
        bad("failure is missing", Reject.class, e -> e.getRejectBuilder().clearFailure()),
        bad(
            "at most 512 locks",
            Sync.class,
            e -> half(e).addAllLocks(Collections.nCopies(513, add.getLock()))),
        bad(
            "at most 16 totals",
            Sync.class,
            e -> half(e).addAllTotals(Collections.nCopies(17, total))),
        bad(
            "locks must be in ascending",
            Sync.class,
            e -> half(e).addLocks(add.getLock()).addLocks(add.getLock())),
        bad(
            "totals must be in ascending",
            Sync.class,
            e -> half(e).addTotals(total).addTotals(total)),
        bad(
            "at most 16 assets",
            OpeningMessage.Proposal.class,
            e -> e.getProposalBuilder().addAllAssets(Collections.nCopies(17, Values.write(BOB)))),
        bad(
            "chain id",
            OpeningMessage.Proposal.class,
            e -> e.getProposalBuilder().getLedgerBuilder().setChainId(0)),
        bad(
            "parts per million",
            QuoteMessage.Quote.class,
            e -> e.getQuoteBuilder().clearTerms().addTermsBuilder().getFeeBuilder().setPpm(-1)));
  }

  @ParameterizedTest
  @MethodSource("badMessages")
  void aBadMessageIsRefusedWithItsCause(String words, byte[] bytes) {
    assertMalformed(bytes, words);
  }

  @Test
  void everyReasonTravelsAsItsOwnNumber() throws IOException {
    for (Reason reason : Reason.values()) {
      Frame shutdown = new Frame.Shutdown(reason.because("why"));
      byte[] bytes = FrameCodec.encode(shutdown);

      assertThat(Schema.Envelope.parseFrom(bytes).getShutdown().getFailure().getReason())
          .isEqualTo(reason.number());
      assertThat(FrameCodec.decode(ByteBuffer.wrap(bytes))).contains(shutdown);
    }
  }

  @Test
  void aReasonOfALaterReleaseReadsAsUnspecifiedAndItsTextStaysText() {
    Schema.Envelope.Builder envelope = Schema.Envelope.newBuilder();
    envelope.getShutdownBuilder().getFailureBuilder().setReason(-5).setDetail("a\nb");

    assertThat(FrameCodec.decode(ByteBuffer.wrap(envelope.build().toByteArray())))
        .contains(new Frame.Shutdown(Reason.UNSPECIFIED.because("a b")));
  }

  @Test
  void anUnknownFieldBesideAKnownMessageIsSkipped() {
    Envelope envelope = Samples.numbered(ALICE, BOB, 1);
    String bytes = HexFormat.of().formatHex(encode(envelope)) + "ba3e0101";

    assertThat(FrameCodec.decode(ByteBuffer.wrap(HexFormat.of().parseHex(bytes))))
        .contains(new Frame.Delivery(envelope));
  }

  @Test
  void aFrameOfTinyFieldsIsRefusedWithoutBuildingThem() {
    Schema.Envelope.Builder envelope = Schema.Envelope.newBuilder();
    envelope
        .getUpdateBuilder()
        .addAllOperations(Collections.nCopies(2_000_000, Schema.Operation.getDefaultInstance()));
    byte[] bytes = envelope.build().toByteArray();
    assertMalformed(bytes, "at most " + FieldCount.MAX_FIELDS + " fields");
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();

    assertMalformed(bytes, "fields");

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2L * bytes.length);
  }

  @Test
  void deepNestingIsRefusedAtAnySize() {
    for (int size : new int[] {1_000, 1_000_000}) {
      byte[] groupStarts = new byte[size];
      Arrays.fill(groupStarts, (byte) 0x7b);
      assertMalformed(groupStarts, "nesting");
    }
  }

  /** Spoils, one at a time, each such field that any message of the schema can hold. */
  private static void assertEveryFieldIsChecked(Predicate<FieldDescriptor> which, Object bad)
      throws IOException {
    Set<FieldDescriptor> spoiled = new HashSet<>();
    for (long seed = 0; seed < 100; seed++) {
      for (Class<?> kind : RandomFrames.allKinds()) {
        byte[] valid = FrameCodec.encode(new RandomFrames(seed).frameOf(kind));
        Predicate<FieldDescriptor> once = field -> which.test(field) && spoiled.add(field);
        for (Message message : spoil(Schema.Envelope.parseFrom(valid), once, bad)) {
          assertMalformed(message.toByteArray(), "a bad value");
        }
      }
    }
    assertThat(spoiled)
        .containsExactlyInAnyOrderElementsOf(
            Schema.getDescriptor().getMessageTypes().stream()
                .flatMap(type -> type.getFields().stream())
                .filter(which)
                .toList());
  }

  private static List<Message> spoil(Message valid, Predicate<FieldDescriptor> which, Object bad) {
    List<Message> variants = new ArrayList<>();
    valid
        .getAllFields()
        .forEach(
            (field, value) -> {
              Object first = field.isRepeated() ? ((List<?>) value).get(0) : value;
              List<?> replacements =
                  first instanceof Message inner
                      ? spoil(inner, which, bad)
                      : which.test(field) ? List.of(bad) : List.of();
              for (Object replacement : replacements) {
                Object content = field.isRepeated() ? List.of(replacement) : replacement;
                variants.add(valid.toBuilder().setField(field, content).build());
              }
            });
    return variants;
  }

  private static Arguments bad(String words, Class<?> kind, Consumer<Schema.Envelope.Builder> spoil)
      throws IOException {
    Schema.Envelope.Builder envelope =
        Schema.Envelope.newBuilder()
            .mergeFrom(FrameCodec.encode(new RandomFrames(1).frameOf(kind)));
    spoil.accept(envelope);
    return Arguments.of(words, Named.of(kind.getSimpleName(), envelope.build().toByteArray()));
  }

  private static Schema.AddLock.Builder addLock(Schema.Envelope.Builder to, Schema.AddLock add) {
    return to.getUpdateBuilder().addOperationsBuilder().setAddLock(add).getAddLockBuilder();
  }

  private static Schema.SignedHalf.Builder half(Schema.Envelope.Builder sync) {
    return sync.getSyncBuilder().getSenderHalfBuilder();
  }

  private static byte[] encode(Envelope envelope) {
    return FrameCodec.encode(new Frame.Delivery(envelope));
  }

  private static void assertMalformed(byte[] bytes, String words) {
    assertThatThrownBy(() -> FrameCodec.decode(ByteBuffer.wrap(bytes)))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            RefusedException.class,
            e -> assertThat(e.reason()).isEqualTo(Reason.MALFORMED_MESSAGE));
  }
}
