package io.sluice.persistence.node;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.QuotaTable;
import io.sluice.persistence.node.NodeTable.Past;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.LostTime;
import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.Inflow;
import io.sluice.protocol.liquidity.Lease;
import io.sluice.protocol.liquidity.LoanTotal;
import io.sluice.protocol.liquidity.Move;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  @Test
  void aHubsMovesAreCountedOnceAndABoughtLeaseIsStartedOnce() {
    ChannelId id = samples.of(ChannelId.class);
    Instant now = Instant.ofEpochMilli(1_000);
    LiquidityTable.Row loan =
        new LiquidityTable.Row("in", 1, other, new Move(id, BigInteger.TEN, true, id, now, true));
    LiquidityTable.Row back =
        new LiquidityTable.Row(
            "out", 1, other, new Move(id, BigInteger.valueOf(-3), false, null, now, true));
    LeaseTable.Row lease =
        new LeaseTable.Row(
            "hash", other, new Lease(id, BigInteger.TEN, true, false, now.plusSeconds(1)));
    inTransaction(
        handle -> {
          NodeTable.claim(handle, self, ledgers);
          ChannelTable.insert(handle, channel(id, 1, true));
          Stream.of(loan, loan, back).forEach(row -> LiquidityTable.start(handle, row));
          assertThat(LiquidityTable.all(handle, Instant.EPOCH))
              .containsExactlyInAnyOrder(loan, back);
          Stream.of(loan, loan, back).forEach(row -> LiquidityTable.finish(handle, row));
          assertThat(LiquidityTable.totals(handle))
              .containsExactly(
                  Map.entry(loan.place(), new LoanTotal(BigInteger.TEN, BigInteger.valueOf(3))));

          assertThat(LeaseTable.add(handle, lease, now)).isTrue();
          assertThat(LeaseTable.running(handle, now)).containsExactly(lease);
          assertThat(LeaseTable.add(handle, lease, now.plusSeconds(9))).isFalse();
        });
  }

  @Test
  void aChannelsPositionsTakeThePlaceOfItsEarlierOnes() {
    ChannelId id = samples.of(ChannelId.class);
    Instant now = Instant.ofEpochMilli(1_000);
    BigInteger most = Amount.MAX.units();
    Funds funds =
        new Funds(
            most,
            BigInteger.ONE,
            BigInteger.TWO,
            BigInteger.TEN,
            BigInteger.ZERO,
            most.shiftRight(1));
    Position here =
        new Position(
            id,
            true,
            funds,
            BigInteger.ONE,
            BigInteger.TWO,
            new Inflow(1e30, 2.5, 3, 4, now),
            now,
            null);
    Map<ChannelId, Map<Address, Position>> later =
        Map.of(id, Map.of(self, here, other, here.connected(false, now)));
    inTransaction(
        handle -> {
          FundsTable.save(handle, Map.of(id, Map.of(Address.ZERO, here)));
          FundsTable.save(handle, later);
          assertThat(FundsTable.all(handle)).isEqualTo(later);
          FundsTable.save(handle, Map.of(id, Map.of()));
          assertThat(FundsTable.all(handle)).isEmpty();

          IncomeTable.add(handle, id, other, self, BigInteger.TEN);
          QuotaTable.save(handle, id, new QuotaTable.Row(7, 0, 0));
          assertThat(IncomeTable.withLastReports(handle, List.of(samples.of(ChannelId.class), id)))
              .containsExactly(
                  Map.entry(new IncomeTable.Row(id, self, BigInteger.TEN, BigInteger.ZERO), 7L));
        });
  }

  private ChannelRow channel(ChannelId id, long openedAtMillis, boolean funded) {
    return new ChannelRow(
        id, 1, other, Instant.ofEpochMilli(openedAtMillis), funded, funded, false);
  }
}
