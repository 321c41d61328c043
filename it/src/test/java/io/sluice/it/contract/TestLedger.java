package io.sluice.it.contract;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;
import org.web3j.protocol.core.DefaultBlockParameterName;
import org.web3j.protocol.core.RemoteFunctionCall;
import org.web3j.protocol.core.methods.request.EthFilter;
import org.web3j.protocol.core.methods.response.Log;

/** One deployment of the ledger, and its calls that name no channel. */
record TestLedger(TestChain chain, LedgerId id, Ledger wrapper) {
  static TestLedger deploy(TestChain chain) {
    return at(chain, chain.deployLedger());
  }

  static TestLedger at(TestChain chain, LedgerId id) {
    return new TestLedger(chain, id, chain.load(Ledger::load, id.contract()));
  }

  Address address() {
    return id.contract();
  }

  Call call(RemoteFunctionCall<?> function) {
    return chain.call(address(), function);
  }

  Call reveal(Secret... secrets) {
    return call(wrapper.reveal(Stream.of(secrets).map(s -> s.value().toBytes()).toList()));
  }

  Call claim(Address owner, Address asset, Address recipient) {
    return call(wrapper.claim(owner.toString(), asset.toString(), recipient.toString()));
  }

  BigInteger creditOf(Address owner, Address asset) {
    return TestChain.read(wrapper.creditOf(owner.toString(), asset.toString()));
  }

  EthFilter wholeHistory() {
    return new EthFilter(
        DefaultBlockParameterName.EARLIEST, DefaultBlockParameterName.LATEST, address().toString());
  }

  List<Log> logs(EthFilter filter) {
    return TestChain.unchecked(chain.web3j().ethGetLogs(filter)::send).getLogs().stream()
        .map(result -> (Log) result.get())
        .toList();
  }
}
