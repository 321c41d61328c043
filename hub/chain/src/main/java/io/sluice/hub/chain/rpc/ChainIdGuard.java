package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** Checks a provider's chain id before the first request, and again after each outage. */
final class ChainIdGuard implements Rpc {
  private final Rpc provider;
  private final ProviderUrl url;
  private final long chainId;
  private volatile boolean checked;

  ChainIdGuard(Rpc provider, ProviderUrl url, long chainId) {
    this.provider = provider;
    this.url = url;
    this.chainId = chainId;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    if (!checked) {
      check();
    }
    try {
      return provider.call(method, params);
    } catch (ProviderException e) {
      checked = e.isAnswer();
      throw e;
    }
  }

  private void check() {
    long served = ResponseParser.number(askChainId());
    if (served != chainId) {
      throw new ProviderException(
          ProviderException.Kind.WRONG_CHAIN,
          url
              + " serves chain "
              + served
              + ", not "
              + chainId
              + ". The URL in rpc-urls is for another network, or the chain's id is mistyped");
    }
    checked = true;
  }

  /** A refusal of this question says nothing about the request that waits behind it. */
  private JsonNode askChainId() {
    try {
      return provider.call("eth_chainId", List.of());
    } catch (ProviderException e) {
      throw e.isAnswer()
          ? new ProviderException(
              ProviderException.Kind.UNAVAILABLE, String.valueOf(e.getMessage()))
          : e;
    }
  }
}
