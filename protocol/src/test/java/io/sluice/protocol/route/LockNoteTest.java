package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LockNoteTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, new Address(0, 0, 1)), Address.ZERO);

  @Test
  void aHubPassesOnEverythingButItsOwnHop() {
    LockNote note = note(8, 256, "\u00e9".repeat(1_024));

    assertThat(note.afterFirstHop())
        .isEqualTo(
            new LockNote(
                note.purpose(), note.route().subList(1, 8), note.payeeData(), note.meta()));
  }

  @Test
  void eachLimitIsNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> note(9, 0, ""))
        .withMessageContaining("8 hops");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> note(0, 257, ""))
        .withMessageContaining("256 bytes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> note(0, 0, "\u00e9".repeat(1_025)))
        .withMessageContaining("2048 bytes");
  }

  private static LockNote note(int hops, int dataBytes, String meta) {
    List<Hop> route =
        IntStream.range(0, hops)
            .mapToObj(i -> new Hop(new Address(0, 0, i), ASSET, Amount.MAX, Instant.EPOCH))
            .toList();
    return new LockNote(LockNote.Purpose.INVOICE, route, Bytes.of(new byte[dataBytes]), meta);
  }
}
