package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import org.junit.jupiter.api.Test;

class InvoiceTableTest extends TableTest {
  private final Secret secret = samples.of(Secret.class);
  private final LockHash hash = secret.hash();
  private final InvoiceRow issued = InvoiceRow.open("text", secret);
  private final InvoiceRow.Claimant first = samples.of(InvoiceRow.Claimant.class);
  private final InvoiceRow.Claimant second = samples.of(InvoiceRow.Claimant.class);

  @Test
  void anUnknownInvoiceIsNeitherFoundNorClaimed() {
    inTransaction(
        handle -> {
          assertThat(InvoiceTable.find(handle, hash)).isEmpty();
          assertThat(InvoiceTable.claim(handle, hash, first)).isFalse();
        });
  }

  @Test
  void onlyOneLockEverGetsTheSecretEvenAfterItLapsed() {
    inTransaction(
        handle -> {
          InvoiceTable.insert(handle, issued);
          assertThat(InvoiceTable.find(handle, hash)).contains(issued);
          assertThat(InvoiceTable.claim(handle, hash, first)).isTrue();
          assertThat(InvoiceTable.claim(handle, hash, second)).isFalse();
          InvoiceTable.lapse(handle, hash, second.lock());
          assertThat(InvoiceTable.find(handle, hash))
              .contains(new InvoiceRow("text", secret, first, false, false));
          InvoiceTable.lapse(handle, hash, first.lock());
          assertThat(InvoiceTable.claim(handle, hash, second)).isFalse();
          assertThat(InvoiceTable.find(handle, hash))
              .contains(new InvoiceRow("text", secret, first, true, false));
        });
  }
}
