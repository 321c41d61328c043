package io.sluice.protocol.invoice;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class InvoiceKeyTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  private static final Instant EXPIRY = Instant.ofEpochSecond(1_800_000_000);

  private final InvoiceKey key = new InvoiceKey(Hashes.keccak("one"));
  private final InvoiceKey.Carried terms =
      new InvoiceKey.Carried(Amount.of(5), EXPIRY, "GET /private");
  private final Bytes data = key.seal(terms, Instant.EPOCH, Hashes.keccak("random"));
  private final LockHash hash = key.secretOf(ASSET, data).hash();

  @Test
  void theLockBringsBackTermsThatNoHubCanRead() {
    assertThat(key.open(ASSET, hash, data)).contains(terms);
    assertThat(new String(data.toBytes(), StandardCharsets.ISO_8859_1)).doesNotContain("private");
  }

  @Test
  void changedDataAnotherAssetOrAnotherKeyOpensNothing() {
    for (int i = 0; i < data.length(); i++) {
      byte[] changed = data.toBytes();
      changed[i] ^= 1;
      assertThat(key.open(ASSET, hash, Bytes.of(changed))).isEmpty();
    }
    assertThat(key.open(new Asset(new LedgerId(2, Address.ZERO), Address.ZERO), hash, data))
        .isEmpty();
    assertThat(new InvoiceKey(Hashes.keccak("two")).open(ASSET, hash, data)).isEmpty();
  }

  @Test
  void aLongMemoIsCutBetweenCharactersToFitTheLock() {
    InvoiceKey.Carried cut = new InvoiceKey.Carried(Amount.MAX, EXPIRY, "🌊".repeat(100));

    assertThat(cut.memo()).isEqualTo("🌊".repeat(53));
    assertThat(key.seal(cut, Instant.EPOCH, Bytes32.ZERO).length())
        .isLessThanOrEqualTo(LockNote.MAX_PAYEE_DATA_BYTES);
  }
}
