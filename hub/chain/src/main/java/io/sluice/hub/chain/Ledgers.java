package io.sluice.hub.chain;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.chain.ledger.Create2;
import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.FirstLog;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/** Finds a ledger through one provider, with no node behind it. It blocks. */
public final class Ledgers implements AutoCloseable {
  /** The ledger's address on every chain that has the standard CREATE2 deployer. */
  public static final Address STANDARD = Create2.addressOf(LedgerCode.CREATION);

  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

  private final EthClient eth;

  private Ledgers(EthClient eth) {
    this.eth = eth;
  }

  public static Ledgers connect(URI rpcUrl) {
    return new Ledgers(
        ProviderException.refusing(
            () -> EthClient.discover(rpcUrl, REQUEST_TIMEOUT, Scheduler.system())));
  }

  public long chainId() {
    return eth.chainId();
  }

  public void requireChain(long wanted) {
    if (chainId() != wanted) {
      throw Reason.CHAIN_MISMATCH.exception(
          "the provider serves %s, not %s: check its URL"
              .formatted(ChainPreset.describe(chainId()), ChainPreset.describe(wanted)));
    }
  }

  public boolean hasStandardLedger() {
    return ProviderException.refusing(
        () -> eth.code(STANDARD, eth.head()).toString().equals(LedgerCode.RUNTIME));
  }

  /** The ledger's deposit factory, if it is deployed. */
  public Optional<Address> depositFactory(Address ledger) {
    DepositFactoryCalls calls = new DepositFactoryCalls(ledger);
    return ProviderException.refusing(() -> calls.isDeployed(eth, eth.head()))
        ? Optional.of(calls.factory())
        : Optional.empty();
  }

  public boolean hasCreate2Deployer() {
    return ProviderException.refusing(() -> Create2.isOn(eth, eth.head()));
  }

  public void requireLedger(Address contract) {
    ProviderException.refusing(
        () -> {
          StartChecks.checkLedger(contract, eth, eth.head());
          return contract;
        });
  }

  public long headBlock() {
    return ProviderException.refusing(() -> eth.head().number());
  }

  /** Whether a transaction of this block made the contract from the ledger's own creation code. */
  public boolean wasDeployedIn(Address contract, long block) {
    return block <= headBlock()
        && ProviderException.refusing(() -> eth.createdIn(block, LedgerCode.CREATION))
            .contains(contract);
  }

  /** A block before which the ledger has no log. Empty if this provider cannot show one. */
  public OptionalLong startBlock(Address contract) {
    try {
      return new FirstLog(eth, contract).startBlock();
    } catch (ProviderException noOldLogs) {
      return OptionalLong.empty();
    }
  }

  /** Whether the provider shows that a node which starts at this block would miss a log. */
  public boolean startsTooLate(Address contract, long startBlock) {
    return ProviderException.refusing(() -> new FirstLog(eth, contract).isBefore(startBlock));
  }

  @Override
  public void close() {
    eth.close();
  }
}
