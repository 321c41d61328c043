package io.sluice.hub.chain;

import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;

/** Reads any wallet straight from a provider, with no node behind it. It blocks. */
public final class Wallets implements AutoCloseable {
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

  private final EthClient eth;

  private Wallets(EthClient eth) {
    this.eth = eth;
  }

  public static Wallets connect(URI rpcUrl) {
    return new Wallets(
        ProviderException.refusing(
            () -> EthClient.discover(rpcUrl, REQUEST_TIMEOUT, Scheduler.system())));
  }

  public long chainId() {
    return eth.chainId();
  }

  /** A token's own symbol and decimals. */
  public Denomination denominationOf(Address token) {
    return ProviderException.refusing(
        () -> new TokenContracts(eth).denomination(token, eth.head()));
  }

  /** The balance at the newest block. The zero address is the native coin. */
  public BigInteger balance(Address asset, Address owner) {
    return ProviderException.refusing(
        () -> new TokenContracts(eth).balance(asset, owner, eth.head()));
  }

  @Override
  public void close() {
    eth.close();
  }
}
