package io.sluice.hub.chain;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Coins;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.FailureWords;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The chains that a node is configured for. */
public final class Chains {
  private final Map<Long, Chain> byId = new LinkedHashMap<>();

  public Chains(List<Chain> chains) {
    chains.forEach(chain -> byId.put(chain.config().ledger().chainId(), chain));
  }

  public List<Chain> all() {
    return List.copyOf(byId.values());
  }

  public Chain get(long chainId) {
    Chain chain = byId.get(chainId);
    if (chain == null) {
      throw Reason.UNKNOWN_CHAIN.exception(
          "the node is not on chain " + chainId + ", only on " + byId.keySet());
    }
    return chain;
  }

  /** The chain of this very contract. */
  public Chain get(LedgerId ledger) {
    Chain chain = get(ledger.chainId());
    if (!chain.config().ledger().equals(ledger)) {
      throw Reason.UNKNOWN_CHAIN.exception(
          "the node uses the ledger "
              + chain.config().ledger().contract()
              + " on chain "
              + ledger.chainId()
              + ", not "
              + ledger.contract());
    }
    return chain;
  }

  /** Every asset that the node carries. */
  public List<Asset> assets() {
    return byId.values().stream()
        .map(Chain::config)
        .flatMap(
            chain -> chain.assets().stream().map(asset -> new Asset(chain.ledger(), asset.token())))
        .toList();
  }

  public AssetConfig asset(Asset asset) {
    return get(asset.ledger())
        .config()
        .asset(asset.token())
        .orElseThrow(
            () ->
                Reason.UNKNOWN_ASSET.exception(
                    "the node does not carry "
                        + asset.token()
                        + " on chain "
                        + asset.ledger().chainId()));
  }

  /** How people write an asset: one that the node carries, or a public chain's well-known one. */
  public Optional<Denomination> denomination(long chainId, Address token) {
    return Optional.ofNullable(byId.get(chainId))
        .flatMap(chain -> chain.config().asset(token))
        .or(() -> Coins.wellKnown(chainId, token))
        .map(AssetConfig::denomination);
  }

  public FailureWords words() {
    return new FailureWords(this::denomination);
  }

  /** The time of a chain's newest block, which must be a current one. */
  public Instant now(LedgerId ledger) {
    ChainView view = get(ledger).view();
    if (!view.fresh()) {
      throw new RefusedException(ChainView.notCurrent(ledger.chainId()));
    }
    return view.headTime();
  }

  /** The same for an invoice, whose life may be shorter than the age of an idle node's head. */
  public Instant likelyNow(LedgerId ledger, Instant wallClock) {
    return get(ledger).config().pollPace().likelyTime(now(ledger), wallClock);
  }
}
