package io.sluice.hub.devnet;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code devnet.json} says. Scripts read that file, so its names are fixed. */
public record Description(List<Chain> chains, Map<String, Member> nodes) {
  public Description {
    chains = List.copyOf(chains);
    nodes = Collections.unmodifiableMap(new LinkedHashMap<>(nodes));
  }

  /** A chain, with its ledger and its test token. */
  public record Chain(long chainId, URI rpcUrl, Address ledger, Address token) {
    /** One hundredth of a TST. */
    private static final Amount TOKEN_REVEAL_COST = Amount.of(10_000_000_000_000_000L);

    /** About what Ethereum asks at 10 gwei, so that a devnet has dust in the coin too. */
    private static final Amount COIN_REVEAL_COST = Amount.of(500_000_000_000_000L);

    /** Gas is free here, so a hub submits a withdrawal for any fee. */
    private static final Amount WITHDRAWAL_FEE = Amount.ZERO;

    public AssetConfig testToken() {
      return new AssetConfig(
          token, "TST", 18, AssetConfig.DEFAULT_FEE, TOKEN_REVEAL_COST, WITHDRAWAL_FEE);
    }

    public AssetConfig coin() {
      return new AssetConfig(
          Address.ZERO, "ETH", 18, AssetConfig.DEFAULT_FEE, COIN_REVEAL_COST, WITHDRAWAL_FEE);
    }

    public List<AssetConfig> assets() {
      return List.of(testToken(), coin());
    }
  }

  /**
   * One node of the devnet.
   *
   * @param pid the process id of its newest JVM, which may have ended
   * @param web where a hub takes peers over WebSocket, and serves the wallet page
   */
  public record Member(
      Address address,
      URI rpcUrl,
      String apiToken,
      Endpoint wire,
      Path home,
      long pid,
      @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET)
          @Nullable WebEndpoint web) {
    public RpcClient client() {
      return new RpcClient(rpcUrl, apiToken);
    }

    public PeerAddress peerAddress() {
      return new PeerAddress(address, wire.host(), wire.port());
    }

    @Override
    public String toString() {
      return "Member[" + peerAddress() + "]";
    }
  }

  /** The first chain, where the hub and Alice are. */
  public Chain chain() {
    return chains.get(0);
  }

  public Member node(String name) {
    Member member = nodes.get(name);
    if (member == null) {
      throw new DevnetException(
          "the devnet has no node called "
              + name
              + "; there is "
              + String.join(", ", nodes.keySet()));
    }
    return member;
  }

  Description with(String name, Member node) {
    Map<String, Member> changed = new LinkedHashMap<>(nodes);
    changed.put(name, node);
    return new Description(chains, changed);
  }

  static Description read(Path file) {
    try {
      return DevnetJson.parse(TextFile.read(file, Reason.INVALID_CONFIGURATION), Description.class);
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw new DevnetException(file + " is damaged: run `sluice devnet down`, then `up`");
    }
  }
}
