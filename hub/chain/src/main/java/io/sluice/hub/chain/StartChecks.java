package io.sluice.hub.chain;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Refuses to start on a chain, a contract, a token or a database that is not the configured one.
 */
final class StartChecks {
  private static final Logger LOG = LoggerFactory.getLogger(StartChecks.class);

  private StartChecks() {}

  static void run(
      ChainConfig config,
      Address account,
      Database database,
      Duration timeout,
      Scheduler scheduler) {
    checkProviders(config, timeout, scheduler);
    // Last, so that a mistyped address leaves no trace in the database.
    database.write(handle -> NodeTable.claimLedger(handle, account, config.ledger())).join();
  }

  /**
   * A provider that is down or behind does not stop the node while another answers, since that is
   * what the others are for. One that contradicts the configuration does.
   */
  static void checkProviders(ChainConfig config, Duration timeout, Scheduler scheduler) {
    List<String> failures = new ArrayList<>();
    for (URI url : config.rpcUrls()) {
      try (EthClient eth =
          new EthClient(List.of(url), config.ledger().chainId(), timeout, scheduler)) {
        checkChain(config, eth);
      } catch (ProviderException e) {
        if (e.kind() == ProviderException.Kind.WRONG_CHAIN) {
          throw e;
        }
        failures.add(String.valueOf(e.getMessage()));
      }
    }
    if (failures.size() == config.rpcUrls().size()) {
      // A refusal has room for the causes of only one.
      failures.stream().skip(1).forEach(failure -> LOG.warn("a provider failed: {}", failure));
      throw Reason.CHAIN_UNREACHABLE.exception(
          "no provider of chain %s can be used: %s"
              .formatted(config.ledger().chainId(), String.join("; ", failures)));
    }
    failures.forEach(failure -> LOG.warn("starting without one provider: {}", failure));
  }

  private static void checkChain(ChainConfig config, EthClient eth) {
    Block head = eth.head();
    if (head.number() < config.startBlock()) {
      throw eth.distrust(
          "is at block %s, before the start block %s"
              .formatted(head.number(), config.startBlock()));
    }
    checkLedger(config.ledger().contract(), eth, head);
    config.assets().stream()
        .filter(asset -> !asset.token().isZero())
        .forEach(asset -> checkToken(asset, eth, head));
  }

  static void checkLedger(Address contract, EthClient eth, Block head) {
    Bytes code = eth.code(contract, head);
    if (code.length() == 0) {
      throw mismatch(
          "there is no contract at the ledger's address %s: the address is wrong or of another chain, the provider is still syncing, or a local chain was reset"
              .formatted(contract));
    }
    if (!code.toString().equals(LedgerCode.RUNTIME)) {
      throw mismatch(
          "the contract at "
              + contract
              + " is not this release's ledger: the address is wrong or of another chain");
    }
  }

  private static void checkToken(AssetConfig asset, EthClient eth, Block head) {
    Address token = asset.token();
    if (eth.code(token, head).length() == 0) {
      throw mismatch(
          "there is no contract at the address of %s, %s: the address is wrong or of another chain, or the provider is still syncing"
              .formatted(asset.symbol(), token));
    }
    TokenContracts tokens = new TokenContracts(eth);
    String symbol = tokens.symbol(token, head).orElse("none");
    if (!Symbols.spells(asset.symbol(), symbol)) {
      throw mismatch(
          "the symbol of %s is %s, not %s: the address is wrong, or the token has been renamed"
              .formatted(token, Symbols.isValid(symbol) ? symbol : "unprintable", asset.symbol()));
    }
    String decimals = tokens.decimals(token, head).map(BigInteger::toString).orElse("no");
    if (!decimals.equals(Integer.toString(asset.decimals()))) {
      throw mismatch(
          "%s has %s decimals, not %s".formatted(asset.symbol(), decimals, asset.decimals()));
    }
  }

  private static RefusedException mismatch(String detail) {
    return Reason.CHAIN_MISMATCH.exception(detail);
  }
}
