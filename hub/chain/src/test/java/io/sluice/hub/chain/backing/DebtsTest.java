package io.sluice.hub.chain.backing;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.chain.DebtTables;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DebtsTest {
  private static final Address TOKEN = new Address(1, 1, 1);
  private static final Address ALICE = new Address(2, 2, 2);
  private static final Address BOB = new Address(3, 3, 3);
  private static final ChannelId CHANNEL = new ChannelId(Bytes32.ZERO);
  private static final Bytes32 HASH = Bytes32.ZERO;

  private final List<LedgerLog> logs = new ArrayList<>();

  @Test
  void theDebtFollowsTotalsAndCreditsAndCountsEachLogOnce(@TempDir Path directory) {
    try (Database database = Database.create(directory.resolve("database"))) {
      assertThat(owedAfter(database, deposit(ALICE, TOKEN, 100))).isEqualTo(100);
      assertThat(owedAfter(database, deposit(ALICE, TOKEN, 130))).isEqualTo(130);
      assertThat(owedAfter(database, deposit(BOB, TOKEN, 50))).isEqualTo(180);
      assertThat(owedAfter(database, deposit(BOB, Address.ZERO, 999))).isEqualTo(180);
      assertThat(owedAfter(database, withdrawal(10))).isEqualTo(170);
      assertThat(owedAfter(database, withdrawal(30))).isEqualTo(150);
      CreditTable.Transfer refused = new CreditTable.Transfer(HASH, ALICE, TOKEN, Amount.of(20));
      assertThat(owedAfter(database, new LedgerLog.Credited(refused))).isEqualTo(170);
      ChainEvent paid = new ChainEvent.PaidOut(CHANNEL, TOKEN, Amount.of(90), Amount.of(60), HASH);
      assertThat(owedAfter(database, new LedgerLog.Event(paid))).isEqualTo(20);
      assertThat(owedAfter(database, new LedgerLog.Claimed(TOKEN, BigInteger.valueOf(20))))
          .isZero();
    }
  }

  /** Counts all the logs again, as after a restart. */
  private long owedAfter(Database database, LedgerLog.Content content) {
    logs.add(new LedgerLog(logs.size() + 1, 1, HASH, content));
    return database
        .write(handle -> Debts.count(new DebtTables(handle, 1, TOKEN), logs))
        .join()
        .owed()
        .longValueExact();
  }

  private static LedgerLog.Content deposit(Address party, Address asset, long total) {
    return new LedgerLog.Event(new ChainEvent.Deposited(CHANNEL, party, asset, Amount.of(total)));
  }

  private static LedgerLog.Content withdrawal(long total) {
    return new LedgerLog.Event(
        new ChainEvent.Withdrawn(CHANNEL, ALICE, TOKEN, Amount.of(total), HASH));
  }
}
