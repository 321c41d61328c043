package io.sluice.persistence.node;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.persistence.node.NodeTable.Past;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.LostTime;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class NodeTablesTest extends TableTest {
  private final Address self = samples.of(Address.class);
  private final Address other = samples.of(Address.class);
  private final LedgerId ledger = new LedgerId(1, samples.of(Address.class));
  private final List<LedgerId> ledgers = List.of(ledger);

  @Test
  void aDatabaseRefusesAnotherKeyChainOrContract() {
    inTransaction(
        handle -> {
          NodeTable.claim(handle, self, ledgers);
          assertRefused(
              () -> NodeTable.claim(handle, other, ledgers),
              Reason.STORAGE_FAILED,
              self.toString());
          for (LedgerId wrong :
              List.of(new LedgerId(2, ledger.contract()), new LedgerId(1, other))) {
            assertRefused(
                () -> NodeTable.claim(handle, self, List.of(wrong)),
                Reason.CHAIN_MISMATCH,
                ledger.contract().toString());
          }
        });
  }

  @Test
  void aRestoreOrANewLedgerCallsForAnotherSearch() {
    inTransaction(
        handle -> {
          assertThat(NodeTable.claim(handle, self, ledgers))
              .isEqualTo(new Past(0, LostTime.NONE, "", false, false));
          NodeTable.markSearched(handle, 0);
          assertThat(NodeTable.claim(handle, self, ledgers))
              .isEqualTo(new Past(0, LostTime.NONE, "", true, false));
          NodeTable.markRestored(handle);
          assertThat(NodeTable.claim(handle, self, ledgers))
              .isEqualTo(new Past(1, new LostTime(Instant.ofEpochMilli(-1)), "", false, false));
          NodeTable.markSearched(handle, 1);
          assertThat(NodeTable.claim(handle, self, List.of(ledger, new LedgerId(2, other))))
              .isEqualTo(new Past(1, new LostTime(Instant.ofEpochMilli(-1)), "", false, false));
        });
  }

  @Test
  void channelsAreListedOldestFirstWithTheirLatestFlags() {
    ChannelRow newer = channel(samples.of(ChannelId.class), 2, false);
    ChannelRow older = channel(samples.of(ChannelId.class), 1, false);
    ChannelRow funded = channel(older.id(), 1, true);
    inTransaction(
        handle -> {
          NodeTable.claim(handle, self, ledgers);
          ChannelTable.insert(handle, newer);
          ChannelTable.insert(handle, older);
          ChannelTable.updateFlags(handle, funded);
          assertThat(ChannelTable.all(handle)).containsExactly(funded, newer);
        });
  }

  @Test
  void aPeerHasOneEndpointTheLatest() {
    PeerTable.Row moved = new PeerTable.Row(other, "new.example", 2);
    inTransaction(
        handle -> {
          PeerTable.save(handle, new PeerTable.Row(other, "old.example", 1));
          PeerTable.save(handle, moved);
          assertThat(PeerTable.all(handle)).containsExactly(moved);
        });
  }

  private ChannelRow channel(ChannelId id, long openedAtMillis, boolean funded) {
    return new ChannelRow(
        id, 1, other, Instant.ofEpochMilli(openedAtMillis), funded, funded, false);
  }
}
