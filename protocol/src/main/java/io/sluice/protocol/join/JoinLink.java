package io.sluice.protocol.join;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a hub tells those who want to join it. Anyone can write one, so a reader checks all of it.
 *
 * @param endpoints each is host:port for TLS over TCP, or a URL for another transport
 */
public record JoinLink(Address hub, List<String> endpoints, List<Chain> chains) {
  public JoinLink {
    endpoints = List.copyOf(endpoints);
    chains = List.copyOf(chains);
    if (endpoints.isEmpty() || !endpoints.stream().allMatch(one -> one.matches("[!-~]+"))) {
      throw new IllegalArgumentException("a link needs endpoints, each of visible ASCII");
    }
    if (chains.isEmpty()
        || chains.stream().map(one -> one.ledger().chainId()).distinct().count() < chains.size()) {
      throw new IllegalArgumentException("a link needs chains, and each only once");
    }
  }

  /**
   * The hub on one chain.
   *
   * @param disputeTimeout one that the hub accepts
   * @param local null on a public chain, whose times no hub chooses for its peers
   */
  public record Chain(
      LedgerId ledger,
      long startBlock,
      Duration disputeTimeout,
      List<Token> assets,
      @Nullable LocalTimes local) {
    public Chain {
      assets = List.copyOf(assets);
      if (startBlock < 0
          || assets.isEmpty()
          || assets.stream().map(Token::address).distinct().count() < assets.size()) {
        throw new IllegalArgumentException("a chain needs a start block, and each asset once");
      }
    }

    Chain withAtMost(int count) {
      return new Chain(
          ledger, startBlock, disputeTimeout, assets.stream().limit(count).toList(), local);
    }
  }

  /**
   * An asset. The zero address is the chain's coin.
   *
   * @param revealCost zero on a public chain
   */
  public record Token(Address address, Denomination unit, Amount revealCost) {}

  /** The hub's own settings for a local chain, whose block time only its owner knows. */
  public record LocalTimes(
      String confirmations, Duration pollInterval, Timing timing, Duration lockTime) {}

  public Optional<Chain> on(long chainId) {
    return chains.stream().filter(chain -> chain.ledger().chainId() == chainId).findFirst();
  }
}
