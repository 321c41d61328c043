package io.sluice.hub.chain.ledger;

import static io.sluice.hub.chain.ledger.Abi.BOOL;
import static io.sluice.hub.chain.ledger.Abi.BYTES32;
import static io.sluice.hub.chain.ledger.Abi.UINT120;
import static io.sluice.hub.chain.ledger.Abi.UINT128;
import static io.sluice.hub.chain.ledger.Abi.UINT256;
import static io.sluice.hub.chain.ledger.Abi.UINT64;
import static io.sluice.hub.chain.ledger.Abi.UINT8;
import static io.sluice.hub.chain.ledger.Abi.address;
import static io.sluice.hub.chain.ledger.Abi.word;

import io.sluice.hub.chain.ledger.LedgerStructs.RevealStruct;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.List;
import org.web3j.abi.TypeReference;
import org.web3j.abi.datatypes.Bool;
import org.web3j.abi.datatypes.DynamicArray;
import org.web3j.abi.datatypes.generated.Uint256;

/**
 * The ledger's views, each read at a block named by its hash. That must be a recent one: an
 * ordinary node keeps no older state. Every method blocks.
 */
public final class LedgerViews {
  private static final TypeReference<?> REVEALS =
      new TypeReference<DynamicArray<RevealStruct>>() {};

  private final EthClient eth;
  private final ChainConfig config;

  /** In the contract's order. */
  enum Status {
    UNFUNDED,
    OPEN,
    DISPUTED,
    CONCLUDED
  }

  /** A channel's state. The deadline is zero unless it has been disputed. */
  record State(Status status, long deadlineSeconds, Bytes32 aliceHalf, Bytes32 bobHalf) {}

  /** What a channel has moved of one asset. */
  record Totals(
      Amount aliceDeposited,
      Amount bobDeposited,
      boolean paidOut,
      Amount aliceWithdrawn,
      Amount bobWithdrawn) {}

  public LedgerViews(EthClient eth, ChainConfig config) {
    this.eth = eth;
    this.config = config;
  }

  /** How many logs the ledger had written by the end of the block. */
  public long logCount(Block at) {
    return isDeployed(at)
        ? inRange(view(Abi.call("logCount"), at, UINT256).number(0), Long.MAX_VALUE)
        : 0;
  }

  public BigInteger credit(Address asset, Address owner, Block at) {
    return view(Abi.call("creditOf", address(owner), address(asset)), at, UINT256).number(0);
  }

  /**
   * Whether a payout would fail, and the claim of its credit too. It runs the ledger's own
   * transfer, of no more than the ledger holds, with as much gas as a claim can have. A provider
   * that will not run it proves nothing.
   */
  public boolean isRefused(Address asset, Amount amount, Address recipient, Block at) {
    Address ledger = config.ledger().contract();
    BigInteger units = amount.units().min(new TokenContracts(eth).balance(asset, ledger, at));
    if (units.signum() == 0 && !asset.isZero()) {
      return false; // Some tokens refuse any transfer of nothing.
    }
    Bytes data =
        Abi.call("isolatedTransfer", address(recipient), address(asset), new Uint256(units));
    try {
      eth.call(ledger, ContractCall.to(ledger, data), at);
      return false;
    } catch (ProviderException e) {
      if (!e.isAnswer()) {
        throw e;
      }
      return e.kind() == ProviderException.Kind.REVERTED;
    }
  }

  boolean isDeployed(Block at) {
    return at.number() >= config.startBlock();
  }

  State state(ChannelId channel, Block at) {
    // Status, deadline, unpaid assets, then each half's hash, version and block.
    AbiValues state =
        view(
            Abi.call("stateOf", word(channel.value())),
            at,
            UINT8,
            UINT64,
            UINT64,
            BYTES32,
            UINT64,
            UINT64,
            BYTES32,
            UINT64,
            UINT64);
    return new State(
        Status.values()[(int) inRange(state.number(0), Status.values().length - 1)],
        inRange(state.number(1), BlockTimes.MAX_SECONDS),
        state.word(3),
        state.word(6));
  }

  Totals totals(ChannelId channel, Address asset, Block at) {
    AbiValues account =
        view(
            Abi.call("accountOf", word(channel.value()), address(asset)),
            at,
            UINT120,
            UINT120,
            BOOL,
            UINT128,
            UINT128);
    return new Totals(
        account.amount(0),
        account.amount(1),
        account.get(2, Bool.class).getValue(),
        account.amount(3),
        account.amount(4));
  }

  /** One entry for each hash, in the same order. */
  List<RevealStruct> reveals(List<LockHash> hashes, Block at) {
    Bytes call = Abi.call("revealsOf", Abi.words(hashes.stream().map(LockHash::value).toList()));
    DynamicArray<?> reveals = view(call, at, REVEALS).get(0, DynamicArray.class);
    if (reveals.getValue().size() != hashes.size()) {
      throw eth.distrust("answered for the wrong number of hashes");
    }
    List<RevealStruct> all = reveals.getValue().stream().map(RevealStruct.class::cast).toList();
    for (RevealStruct reveal : all) {
      inRange(reveal.time.getValue(), BlockTimes.MAX_SECONDS);
    }
    return all;
  }

  private long inRange(BigInteger number, long most) {
    if (number.compareTo(BigInteger.valueOf(most)) > 0) {
      throw eth.distrust("reports a number that the ledger cannot hold");
    }
    return number.longValueExact();
  }

  private AbiValues view(Bytes data, Block at, TypeReference<?>... types) {
    ContractCall call = ContractCall.to(config.ledger().contract(), data);
    Bytes result;
    try {
      result = eth.call(Address.ZERO, call, at);
    } catch (ProviderException e) {
      throw e.kind() == ProviderException.Kind.REVERTED
          ? eth.distrust("reports a revert in a view that cannot revert")
          : e;
    }
    return AbiValues.decode(result, List.of(types))
        .orElseThrow(() -> eth.distrust("has no ledger at block " + at.number()));
  }
}
