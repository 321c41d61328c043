package io.sluice.hub.join;

import static io.sluice.protocol.join.JoinLinkText.invalid;

import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.LinkedChain;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.value.Address;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A join link, checked against the user's own provider, and the chain's settings that follow.
 *
 * @param leftOut tokens of the link whose names could deceive
 */
public record JoinPlan(JoinLink link, ChainConfig chain, List<JoinLink.Token> leftOut) {
  /**
   * It blocks.
   *
   * @param trustedLedger a ledger that the user has named
   * @param trustedTokens the same, for tokens
   */
  public static JoinPlan check(
      String text, URI provider, @Nullable Address trustedLedger, Set<Address> trustedTokens) {
    JoinLink link = JoinLinkText.parse(text);
    if (Joining.addressesOf(link).isEmpty()) {
      throw invalid("has no endpoint that this release can dial: ask the hub for a host:port");
    }
    try (Ledgers ledgers = Ledgers.connect(provider);
        Wallets tokens = Wallets.connect(provider)) {
      JoinLink.Chain offered = chainOf(link, ledgers.chainId());
      requireTrueLedger(offered, ledgers, trustedLedger);
      LinkedChain linked =
          LinkedChain.of(
              withTrueStart(offered, ledgers), provider, trustedTokens, tokens::denominationOf);
      return new JoinPlan(link, linked.config(), linked.leftOut());
    }
  }

  /** For messages: "chain 10 (optimism) or chain 8453 (base)". */
  public static String chainsOf(JoinLink link) {
    return link.chains().stream()
        .map(chain -> ChainPreset.describe(chain.ledger().chainId()))
        .collect(Collectors.joining(" or "));
  }

  private static JoinLink.Chain chainOf(JoinLink link, long chainId) {
    return link.on(chainId)
        .orElseThrow(
            () ->
                Reason.CHAIN_MISMATCH.exception(
                    "the provider serves %s, but the hub is on %s: give a provider for that"
                        .formatted(ChainPreset.describe(chainId), chainsOf(link))));
  }

  /**
   * The right code is not enough. Other creation code can leave the same code behind, with storage
   * that gives its author a claim on all that is deposited later.
   */
  private static void requireTrueLedger(
      JoinLink.Chain offered, Ledgers ledgers, @Nullable Address trusted) {
    Address contract = offered.ledger().contract();
    if (trusted != null && !trusted.equals(contract)) {
      throw invalid("names the ledger " + contract + ", not " + trusted);
    }
    ledgers.requireLedger(contract);
    if (trusted == null
        && !contract.equals(Ledgers.STANDARD)
        && !LinkedChain.isLocal(ledgers.chainId())
        && !ledgers.wasDeployedIn(contract, offered.startBlock())) {
      throw invalid(
          ("names the ledger %s, which is not at the standard address, and the provider does not"
                  + " show block %s to have deployed it unchanged. A false ledger could take your funds."
                  + " The hub's start-block may be wrong; if you trust the ledger, name it with --ledger")
              .formatted(contract, offered.startBlock()));
    }
  }

  /** A start block that is too late would hide channels. */
  private static JoinLink.Chain withTrueStart(JoinLink.Chain offered, Ledgers ledgers) {
    Address contract = offered.ledger().contract();
    if (offered.startBlock() <= ledgers.headBlock()
        && !ledgers.startsTooLate(contract, offered.startBlock())) {
      return offered;
    }
    long start =
        ledgers
            .startBlock(contract)
            .orElseThrow(
                () ->
                    invalid(
                        "has a start block after the ledger's first log, and the provider does not"
                            + " give that log: try another provider, or tell the hub's operator"));
    return new JoinLink.Chain(
        offered.ledger(), start, offered.disputeTimeout(), offered.assets(), offered.local());
  }
}
