package io.sluice.hub.chain.ledger;

import java.util.List;
import org.web3j.abi.datatypes.Address;
import org.web3j.abi.datatypes.DynamicArray;
import org.web3j.abi.datatypes.DynamicBytes;
import org.web3j.abi.datatypes.DynamicStruct;
import org.web3j.abi.datatypes.StaticStruct;
import org.web3j.abi.datatypes.generated.Uint128;
import org.web3j.abi.datatypes.generated.Uint64;
import org.web3j.abi.datatypes.reflection.Parameterized;

/**
 * The ledger's structs that have no fixed size, or lie in an array. web3j learns their layout by
 * reflection, so each needs a public constructor, and one public field for each member.
 */
final class LedgerStructs {
  private LedgerStructs() {}

  public static final class HalfStruct extends DynamicStruct {
    public final Address payer;
    public final Uint64 version;
    public final Uint64 lastLockId;
    public final List<TotalStruct> totals;
    public final DynamicBytes locks;

    public HalfStruct(
        Address payer,
        Uint64 version,
        Uint64 lastLockId,
        @Parameterized(type = TotalStruct.class) DynamicArray<TotalStruct> totals,
        DynamicBytes locks) {
      super(payer, version, lastLockId, totals, locks);
      this.payer = payer;
      this.version = version;
      this.lastLockId = lastLockId;
      this.totals = totals.getValue();
      this.locks = locks;
    }
  }

  public static final class TotalStruct extends StaticStruct {
    public final Address asset;
    public final Uint128 paid;
    public final Uint128 withdrawn;

    public TotalStruct(Address asset, Uint128 paid, Uint128 withdrawn) {
      super(asset, paid, withdrawn);
      this.asset = asset;
      this.paid = paid;
      this.withdrawn = withdrawn;
    }
  }

  /** When a secret first reached the chain. The time is zero if it has not. */
  public static final class RevealStruct extends StaticStruct {
    public final Uint64 time;
    public final Uint64 blockNumber;

    public RevealStruct(Uint64 time, Uint64 blockNumber) {
      super(time, blockNumber);
      this.time = time;
      this.blockNumber = blockNumber;
    }
  }
}
