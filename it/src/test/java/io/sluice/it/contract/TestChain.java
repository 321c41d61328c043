package io.sluice.it.contract;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.web3j.protocol.Web3j;
import org.web3j.protocol.core.DefaultBlockParameterName;
import org.web3j.protocol.core.RemoteCall;
import org.web3j.protocol.core.RemoteFunctionCall;
import org.web3j.protocol.core.Request;
import org.web3j.protocol.core.Response;
import org.web3j.protocol.http.HttpService;
import org.web3j.tx.ReadonlyTransactionManager;
import org.web3j.tx.TransactionManager;
import org.web3j.tx.gas.ContractGasProvider;
import org.web3j.tx.gas.DefaultGasProvider;
import org.web3j.utils.Numeric;

/** An anvil on which any address can send, and each block is one second after the last. */
final class TestChain implements AutoCloseable {
  /** Sends and funds every call that names no other sender. It is party to no channel. */
  static final Address STRANGER = Address.parse("0x" + "51".repeat(Address.LENGTH));

  static final BigInteger PLENTY = BigInteger.ONE.shiftLeft(160);

  /** The form that every generated wrapper's {@code load} has. */
  interface Loader<W> {
    W load(String address, Web3j web3j, TransactionManager sender, ContractGasProvider gas);
  }

  static final class Answer extends Response<Object> {}

  private final Anvil anvil;
  private final HttpService service;
  private final Web3j web3j;

  TestChain(Anvil.Options options) throws IOException {
    anvil =
        Anvil.start(
            options.withArguments(
                "--auto-impersonate", "--hardfork", "prague", "--prune-history", "16"));
    service = new HttpService(anvil.rpcUrl().toString());
    web3j = Web3j.build(service);
    rpc("anvil_setBlockTimestampInterval", 1);
    giveGas(STRANGER);
  }

  static <T> T unchecked(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  static <T> T read(RemoteCall<T> view) {
    return unchecked(view::send);
  }

  URI rpcUrl() {
    return anvil.rpcUrl();
  }

  Web3j web3j() {
    return web3j;
  }

  LedgerId deployLedger() {
    return new LedgerId(anvil.chainId(), deploy(LedgerCode.CREATION));
  }

  Address deploy(String creationCode) {
    return Address.parse(new Call(this, null, creationCode).succeeds().getContractAddress());
  }

  /** Deploys a mintable token, of which the stranger may deposit any amount in this ledger. */
  Address deployToken(String creationCode, LedgerId ledger) {
    Address token = deploy(creationCode);
    TestToken wrapper = load(TestToken::load, token);
    call(token, wrapper.mint(STRANGER.toString(), PLENTY)).succeeds();
    call(token, wrapper.approve(ledger.contract().toString(), PLENTY)).succeeds();
    return token;
  }

  <W> W load(Loader<W> loader, Address contract) {
    TransactionManager reader = new ReadonlyTransactionManager(web3j, STRANGER.toString());
    return loader.load(contract.toString(), web3j, reader, new DefaultGasProvider());
  }

  Call call(Address contract, RemoteFunctionCall<?> function) {
    return new Call(this, contract, function.encodeFunctionCall());
  }

  void giveGas(Address account) {
    rpc("anvil_setBalance", account.toString(), Numeric.encodeQuantity(PLENTY));
  }

  BigInteger balance(Address owner, Address asset) {
    return asset.isZero()
        ? Numeric.decodeQuantity((String) rpc("eth_getBalance", owner.toString(), "latest"))
        : read(load(TestToken::load, asset).balanceOf(owner.toString()));
  }

  /** The timestamp of the newest block. */
  Instant now() {
    var newest = web3j.ethGetBlockByNumber(DefaultBlockParameterName.LATEST, false);
    return Instant.ofEpochSecond(unchecked(newest::send).getBlock().getTimestamp().longValue());
  }

  void nextBlockAt(Instant time) {
    rpc("evm_setNextBlockTimestamp", time.getEpochSecond());
  }

  Object rpc(String method, Object... params) {
    return rpc(Answer.class, method, params);
  }

  <T, R extends Response<T>> T rpc(Class<R> type, String method, Object... params) {
    R response = unchecked(new Request<>(method, List.of(params), service, type)::send);
    if (response.hasError()) {
      throw new IllegalStateException(method + ": " + response.getError().getMessage());
    }
    return response.getResult();
  }

  @Override
  public void close() {
    web3j.shutdown();
    anvil.close();
  }
}
