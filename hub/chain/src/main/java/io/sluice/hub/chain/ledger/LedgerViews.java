package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.contract.Ledger;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.List;
import org.web3j.abi.datatypes.DynamicArray;
import org.web3j.abi.datatypes.Type;
import org.web3j.abi.datatypes.generated.Uint256;
import org.web3j.protocol.core.RemoteFunctionCall;

/** The ledger's views, each read at a block named by its hash. Every method blocks. */
public final class LedgerViews {
  /** What the ledger allows one transfer, and what a call costs before it runs. */
  private static final long TRIAL_GAS = 200_000 + 22_000;

  private final EthClient eth;
  private final ChainConfig config;

  public LedgerViews(EthClient eth, ChainConfig config) {
    this.eth = eth;
    this.config = config;
  }

  /** How many logs the ledger had written by the end of the block. */
  public long logCount(Block at) {
    return isDeployed(at)
        ? view(Abi.LEDGER.logCount(), Uint256.class, at).getValue().longValue()
        : 0;
  }

  public BigInteger credit(Address asset, Address owner, Block at) {
    return view(Abi.LEDGER.creditOf(owner.toString(), asset.toString()), Uint256.class, at)
        .getValue();
  }

  /**
   * Whether a payout would fail, and become a credit. It runs the ledger's own transfer, of no more
   * than the ledger holds. A provider that will not run it proves nothing.
   */
  public boolean isRefused(Address asset, Amount amount, Address recipient, Block at) {
    Address ledger = config.ledger().contract();
    BigInteger units = amount.units().min(new TokenContracts(eth).balance(asset, ledger, at));
    if (units.signum() == 0 && !asset.isZero()) {
      return false; // Some tokens refuse any transfer of nothing.
    }
    Bytes data =
        Abi.encode(Abi.LEDGER.isolatedTransfer(recipient.toString(), asset.toString(), units));
    try {
      eth.call(ledger, ContractCall.to(ledger, data), TRIAL_GAS, at);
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

  Ledger.State state(ChannelId channel, Block at) {
    return view(Abi.LEDGER.stateOf(channel.value().toBytes()), Ledger.State.class, at);
  }

  Ledger.Account account(ChannelId channel, Address asset, Block at) {
    return view(
        Abi.LEDGER.accountOf(channel.value().toBytes(), asset.toString()),
        Ledger.Account.class,
        at);
  }

  /** One entry for each hash, in the same order. */
  List<Ledger.Reveal> reveals(List<LockHash> hashes, Block at) {
    List<byte[]> words = hashes.stream().map(hash -> hash.value().toBytes()).toList();
    DynamicArray<?> reveals = view(Abi.LEDGER.revealsOf(words), DynamicArray.class, at);
    if (reveals.getValue().size() != hashes.size()) {
      throw eth.distrust("answered for the wrong number of hashes");
    }
    return reveals.getValue().stream().map(Ledger.Reveal.class::cast).toList();
  }

  private <T extends Type<?>> T view(RemoteFunctionCall<?> function, Class<T> type, Block at) {
    ContractCall call = ContractCall.to(config.ledger().contract(), Abi.encode(function));
    Bytes result;
    try {
      result = eth.call(Address.ZERO, call, at);
    } catch (ProviderException e) {
      throw e.kind() == ProviderException.Kind.REVERTED
          ? eth.distrust("reports a revert in a view that cannot revert")
          : e;
    }
    return Abi.decode(function, result, type)
        .orElseThrow(() -> eth.distrust("has no ledger at block " + at.number()));
  }
}
