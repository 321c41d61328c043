package io.sluice.hub.config;

import static io.sluice.protocol.join.JoinLinkText.invalid;

import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * The settings that a node takes from one chain of a join link. On a public chain the link, which
 * is a stranger's word, can only lengthen the dispute timeout and offer tokens.
 *
 * @param leftOut tokens of the link whose names could deceive
 */
public record LinkedChain(ChainConfig config, List<JoinLink.Token> leftOut) {
  /** The devnet's two, the first of which is also anvil's and Hardhat's, and that of geth --dev. */
  private static final Set<Long> LOCAL_CHAINS = Set.of(31_337L, 31_338L, 1_337L);

  /** Parts of the names of money that people know, with the digits that look like their letters. */
  private static final Pattern KNOWN_MONEY =
      Pattern.compile("[uv][s5]d|eur|gbp|da[il1]|eth|btc|matic", Pattern.CASE_INSENSITIVE);

  /** Whether funds on this chain are worth nothing, so that a hub's settings can do no harm. */
  public static boolean isLocal(long chainId) {
    return LOCAL_CHAINS.contains(chainId);
  }

  /** What a hub's link says of one of its chains. */
  public static JoinLink.Chain describe(ChainConfig chain, Duration shortestTimeout) {
    boolean local = isLocal(chain.ledger().chainId());
    return new JoinLink.Chain(
        chain.ledger(),
        chain.startBlock(),
        Collections.max(List.of(chain.disputeTimeout(), shortestTimeout)),
        chain.assets().stream()
            .map(
                asset ->
                    new JoinLink.Token(
                        asset.token(),
                        asset.denomination(),
                        local ? asset.revealCost() : Amount.ZERO))
            .toList(),
        local
            ? new JoinLink.LocalTimes(
                chain.finality().toString(), chain.pollInterval(), chain.timing(), chain.lockTime())
            : null);
  }

  /**
   * The chain's id must be the provider's.
   *
   * @param trusted tokens that the user has named
   * @param reported asks a token for its own symbol and decimals
   */
  public static LinkedChain of(
      JoinLink.Chain link,
      URI provider,
      Set<Address> trusted,
      Function<Address, Denomination> reported) {
    for (Address token : trusted) {
      if (link.assets().stream().noneMatch(offered -> offered.address().equals(token))) {
        throw invalid("does not have the token " + token + ": its hub does not carry it");
      }
    }
    List<AssetConfig> assets = new ArrayList<>();
    List<JoinLink.Token> leftOut = new ArrayList<>();
    for (JoinLink.Token token : link.assets()) {
      assetOf(link, token, trusted, reported)
          .ifPresentOrElse(assets::add, () -> leftOut.add(token));
    }
    if (assets.isEmpty()) {
      throw invalid(
          "has only tokens that this release cannot vouch for, such as %s at %s: if you trust one, name it with --token"
              .formatted(leftOut.get(0).unit().symbol(), leftOut.get(0).address()));
    }
    ChainConfig usual =
        ChainConfig.withDefaults(
            link.ledger(), List.of(provider), link.startBlock(), List.copyOf(assets));
    return new LinkedChain(timed(usual, link), List.copyOf(leftOut));
  }

  private static ChainConfig timed(ChainConfig usual, JoinLink.Chain link) {
    Duration longest = PolicyConfig.DEFAULT.maxDisputeTimeout();
    if (link.disputeTimeout().compareTo(longest) > 0) {
      throw invalid(
          "asks for a dispute timeout of %s: its hub could hold your funds for that long, and the limit is %s"
              .formatted(Durations.format(link.disputeTimeout()), Durations.format(longest)));
    }
    JoinLink.LocalTimes local = link.local();
    if (local == null || !isLocal(link.ledger().chainId())) {
      return new ChainConfig(
          usual.ledger(),
          usual.rpcUrls(),
          usual.startBlock(),
          usual.finality(),
          usual.pollInterval(),
          usual.timing(),
          Collections.max(List.of(usual.disputeTimeout(), link.disputeTimeout())),
          usual.lockTime(),
          usual.assets());
    }
    return new ChainConfig(
        usual.ledger(),
        usual.rpcUrls(),
        usual.startBlock(),
        finalityOf(local),
        local.pollInterval(),
        local.timing(),
        link.disputeTimeout(),
        local.lockTime(),
        usual.assets());
  }

  private static Finality finalityOf(JoinLink.LocalTimes times) {
    try {
      return Finality.parse(times.confirmations());
    } catch (IllegalArgumentException e) {
      throw invalid("is malformed");
    }
  }

  private static Optional<AssetConfig> assetOf(
      JoinLink.Chain link,
      JoinLink.Token token,
      Set<Address> trusted,
      Function<Address, Denomination> reported) {
    long chainId = link.ledger().chainId();
    Address address = token.address();
    if (isLocal(chainId)) {
      Denomination unit = token.unit();
      return Optional.of(
          new AssetConfig(
              address,
              unit.symbol(),
              unit.decimals(),
              AssetConfig.DEFAULT_FEE,
              token.revealCost(),
              null));
    }
    Optional<ChainPreset> preset = ChainPreset.of(chainId);
    Optional<AssetConfig> known =
        preset.map(ChainPreset::assets).orElse(List.of(Coins.of(chainId))).stream()
            .filter(asset -> asset.token().equals(address))
            .findFirst();
    if (known.isPresent()) {
      return known;
    }
    Denomination own = reported.apply(address);
    if (own.decimals() != token.unit().decimals()) {
      throw invalid(
          "gives the token %s %s decimals, but it has %s"
              .formatted(address, token.unit().decimals(), own.decimals()));
    }
    List<String> names = List.of(own.symbol(), token.unit().symbol());
    if (trusted.contains(address)
        || names.stream().noneMatch(name -> couldDeceive(name, chainId))) {
      return Optional.of(ChainPreset.asset(chainId, address, own));
    }
    preset.map(ChainPreset::usdc).ifPresent(real -> requireNoStandIn(real, link, address, names));
    return Optional.empty();
  }

  /** Beside the real one it may be an honest bridged token, and is only left out. */
  private static void requireNoStandIn(
      AssetConfig real, JoinLink.Chain link, Address token, List<String> names) {
    if (names.stream().anyMatch(real.symbol()::equalsIgnoreCase)
        && link.assets().stream().map(JoinLink.Token::address).noneMatch(real.token()::equals)) {
      throw invalid(
          "calls the token %s %s, but on %s that is %s: do not join this hub"
              .formatted(
                  token,
                  real.symbol(),
                  ChainPreset.describe(link.ledger().chainId()),
                  real.token()));
    }
  }

  /** Letters of other scripts can imitate any name. */
  private static boolean couldDeceive(String symbol, long chainId) {
    return !symbol.matches("[A-Za-z0-9._-]+")
        || symbol.equalsIgnoreCase(Coins.of(chainId).symbol())
        || KNOWN_MONEY.matcher(symbol.replaceAll("[._-]", "")).find();
  }
}
