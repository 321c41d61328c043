package io.sluice.hub.chain;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.chain.contract.TestDollarCode;
import io.sluice.hub.chain.contract.TestTokenCode;
import io.sluice.hub.chain.gas.RollupFees;
import io.sluice.hub.chain.ledger.Create2;
import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.BlockingRetry;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.rpc.Receipt;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.OptionalLong;
import org.web3j.crypto.ContractUtils;

/**
 * Sets a chain up from one key, storing nothing. Each method returns once its transaction is
 * broadcast, so several can share a block; {@link #awaitAll} waits for them. It is for one thread.
 */
public final class Deployer implements AutoCloseable {
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration MINING_LIMIT = Duration.ofMinutes(10);
  private static final Backoff RECEIPT_POLLS =
      Backoff.endless(Duration.ofMillis(5), Duration.ofMillis(100));

  private final EthClient eth;
  private final Signer signer;
  private final Scheduler scheduler;
  private final List<Bytes32> unmined = new ArrayList<>();
  private final Map<Address, Long> deploymentGas = new HashMap<>();
  private long nextNonce;
  private long lastGasLimit;

  /** A contract that is on its way. Its address is known before it is mined. */
  public record Deployment(Address address, Bytes32 transaction) {}

  private Deployer(EthClient eth, Signer signer, Scheduler scheduler) {
    this.eth = eth;
    this.signer = signer;
    this.scheduler = scheduler;
  }

  /** It waits in real time. */
  public static Deployer connect(URI rpcUrl, Signer signer) {
    return connect(rpcUrl, signer, Scheduler.system());
  }

  public static Deployer connect(URI rpcUrl, Signer signer, Scheduler scheduler) {
    return new Deployer(
        ProviderException.refusing(() -> EthClient.discover(rpcUrl, REQUEST_TIMEOUT, scheduler)),
        signer,
        scheduler);
  }

  public long chainId() {
    return eth.chainId();
  }

  /** At {@link Ledgers#STANDARD}, or at a new address if the chain lacks the CREATE2 deployer. */
  public Deployment deployStandardLedger() {
    return deployShared(LedgerCode.CREATION);
  }

  /** At a new address, which follows from the key and its nonce. */
  public Deployment deployLedger() {
    return deploy(LedgerCode.CREATION);
  }

  /** The ledger's deposit factory, which needs the CREATE2 deployer. The ledger may be unmined. */
  public Deployment deployDepositFactory(Address ledger) {
    DepositFactoryCalls calls = new DepositFactoryCalls(ledger);
    return new Deployment(calls.factory(), send(calls.deployment(), OptionalLong.empty()));
  }

  public Deployment deployTestToken() {
    return deploy(TestTokenCode.CREATION);
  }

  /** The test token with the symbol and the decimals of USDC. */
  public Deployment deployTestDollar() {
    return deploy(TestDollarCode.CREATION);
  }

  /** It cannot be estimated while its token is still to be mined, but takes less gas than that. */
  public Bytes32 mint(Address testToken, Amount amount, Address recipient) {
    Long gas = deploymentGas.get(testToken);
    return send(
        TokenContracts.mint(testToken, amount, recipient),
        gas == null ? OptionalLong.empty() : OptionalLong.of(gas));
  }

  public Bytes32 sendCoin(Amount amount, Address recipient) {
    return send(TokenContracts.transfer(Address.ZERO, amount, recipient), OptionalLong.empty());
  }

  /** Waits until the transaction is mined, and gives the number of its block. */
  public long await(Bytes32 transaction) {
    Receipt receipt = awaitReceipt(transaction);
    unmined.remove(transaction);
    if (!receipt.succeeded()) {
      throw Reason.TRANSACTION_FAILED.exception("transaction " + transaction + " reverted");
    }
    return receipt.blockNumber();
  }

  public void awaitAll() {
    List.copyOf(unmined).forEach(this::await);
  }

  @Override
  public void close() {
    eth.close();
  }

  private Deployment deployShared(String creationCode) {
    return ProviderException.refusing(() -> Create2.isOn(eth, eth.head()))
        ? new Deployment(
            Create2.addressOf(creationCode),
            send(Create2.deployment(creationCode), OptionalLong.empty()))
        : deploy(creationCode);
  }

  Deployment deploy(String creationCode) {
    Bytes code = Bytes.of(HexFormat.of().parseHex(creationCode.substring(2)));
    Bytes32 transaction = send(new ContractCall(null, BigInteger.ZERO, code), OptionalLong.empty());
    byte[] address =
        ContractUtils.generateContractAddress(
            signer.address().toBytes(), BigInteger.valueOf(nextNonce - 1));
    deploymentGas.put(Address.of(address), lastGasLimit);
    return new Deployment(Address.of(address), transaction);
  }

  Bytes32 send(ContractCall call, OptionalLong gas) {
    try {
      Block head = eth.head();
      Address sender = signer.address();
      BigInteger balance = eth.balance(sender, head);
      requireFunds(call.value(), balance);
      Transaction transaction =
          new Transaction(
              Math.max(nextNonce, eth.nonce(sender, head)),
              call,
              gas.orElseGet(() -> Transaction.gasLimitFor(eth.estimateGas(sender, call), head)),
              Fees.market(head, eth.suggestedTip(), 1));
      BigInteger rollupFees = RollupFees.read(eth, head).besideGas(call, transaction.gasLimit());
      requireFunds(transaction.maxCost().add(rollupFees), balance);
      Bytes signed = transaction.sign(eth.chainId(), signer);
      broadcast(signed);
      nextNonce = transaction.nonce() + 1;
      lastGasLimit = transaction.gasLimit();
      Bytes32 hash = Transaction.hashOf(signed);
      unmined.add(hash);
      return hash;
    } catch (ProviderException e) {
      throw e.isAnswer() ? Reason.TRANSACTION_FAILED.exception(Reverts.describe(e)) : e.toRefusal();
    }
  }

  /** A try that seemed to fail may have got through, and then the repeat finds its nonce used. */
  private void broadcast(Bytes signed) {
    try {
      eth.broadcast(signed);
    } catch (ProviderException e) {
      if (!mayBeMined(Transaction.hashOf(signed), e)) {
        throw e;
      }
    }
  }

  private boolean mayBeMined(Bytes32 transaction, ProviderException refusal) {
    try {
      return refusal.isNonceUsed() && eth.receipt(transaction).isPresent();
    } catch (ProviderException noAnswer) {
      return true; // The wait for its receipt will tell.
    }
  }

  /** It waits on through a quota, an outage or indexing, for as long as the provider answers. */
  private Receipt awaitReceipt(Bytes32 transaction) {
    long began = scheduler.nanoTime();
    try {
      return BlockingRetry.run(
          scheduler,
          RECEIPT_POLLS,
          error ->
              (error instanceof NoSuchElementException
                      || (error instanceof ProviderException failure
                          && failure.kind() == ProviderException.Kind.BUSY))
                  && scheduler.since(began).compareTo(MINING_LIMIT) < 0,
          () -> eth.receipt(transaction).orElseThrow());
    } catch (ProviderException e) {
      throw Reason.CHAIN_UNREACHABLE.exception(
          "transaction %s is sent, and may be mined, but %s"
              .formatted(transaction, e.getMessage()));
    } catch (NoSuchElementException notMined) {
      throw Reason.TIMED_OUT.exception(
          "transaction %s is not mined after %s minutes; it still may be"
              .formatted(transaction, MINING_LIMIT.toMinutes()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Reason.TIMED_OUT.exception("stopped waiting for transaction " + transaction);
    }
  }

  private void requireFunds(BigInteger needed, BigInteger balance) {
    if (needed.compareTo(balance) > 0) {
      throw Reason.INSUFFICIENT_FUNDS.exception(
          "%s needs %s and has %s"
              .formatted(
                  signer.address(),
                  Quantity.wei(eth.chainId(), needed),
                  Quantity.wei(eth.chainId(), balance)));
    }
  }
}
