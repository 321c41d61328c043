package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SealedMetaTest {
  private static final LockHash HASH = new LockHash(Hashes.keccak("lock"));

  private final Random random = new Random(1);
  private final SealingKeyPair payee = new SealingKeyPair(PrivateKey.random(random));

  @Test
  void theLargestMetadataFitsANoteWhateverItsCharacters() {
    for (int code : new int[] {' ', 0x7f, 0x80, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff}) {
      String one = Character.toString(code);
      int most = LockNote.MAX_META_BYTES / one.getBytes(StandardCharsets.UTF_8).length;
      // Each length modulo 8 ends in another padding.
      IntStream.concat(IntStream.range(0, 9), IntStream.rangeClosed(most - 8, most))
          .mapToObj(one::repeat)
          .forEach(text -> assertThat(read(seal(text))).isEqualTo(text));
    }
  }

  @Test
  void onlyItsPayeeOpensItAndOnlyOnItsOwnLockUnchanged() {
    LockNote note = seal("x".repeat(300));
    SealingKeyPair other = new SealingKeyPair(PrivateKey.random(random));
    assertThat(SealedMeta.readBy(other, HASH, note)).isEmpty();
    assertThat(SealedMeta.readBy(payee, new LockHash(Bytes32.ZERO), note)).isEmpty();
    assertThat(read(transfer(note.payeeData(), note.meta().substring(8)))).isEmpty();

    byte[] start = note.payeeData().toBytes();
    for (int at = 0; at < start.length; at++) {
      byte[] changed = start.clone();
      changed[at] ^= 1;
      assertThat(read(transfer(Bytes.of(changed), note.meta()))).isEmpty();
      assertThat(read(transfer(Bytes.of(Arrays.copyOf(start, at)), ""))).isEmpty();
    }
  }

  @Test
  void whateverAPayerSealsGivesValidTextOrNothing() {
    for (int round = 0; round < 20_000; round++) {
      byte[] packed = new byte[round % 9];
      random.nextBytes(packed);
      assertThat(Septets.unpackJson(packed).orElse(""))
          .matches(text -> StandardCharsets.UTF_8.newEncoder().canEncode(text))
          .doesNotContain("\0");
    }
    assertThat(
            read(transfer(payee.key().seal(SealingKey.Content.METADATA, new byte[3], random), "")))
        .isEmpty();
  }

  @Test
  void whatIsNotSealedIsReadAsItIs() {
    assertThat(read(transfer(Bytes.EMPTY, "plain"))).isEqualTo("plain");
  }

  private LockNote seal(String text) {
    return SealedMeta.seal(text, HASH, payee.key(), random);
  }

  private String read(LockNote note) {
    return SealedMeta.readBy(payee, HASH, note);
  }

  private static LockNote transfer(Bytes payeeData, String meta) {
    return new LockNote(LockNote.Purpose.TRANSFER, List.of(), payeeData, meta);
  }
}
