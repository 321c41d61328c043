package io.sluice.hub.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.Watchtower;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every method of a node. */
public final class Api {
  private Api() {}

  /** The parts of a node that the methods call. */
  public record Backend(
      ChannelServices services,
      Channels channels,
      Openings openings,
      Peers peers,
      Invoices invoices,
      Planner planner,
      Payments payments,
      Earnings earnings,
      Gossip gossip,
      Lender lender,
      Guards guards,
      Watchtower tower,
      BackupSchedule backups,
      Supplier<List<String>> alarms,
      @Nullable Endpoint wire) {
    /** The chain that the call names. A node with only one needs no {@code chainId}. */
    Chain chainOf(Params params) {
      List<Chain> all = services.chains().all();
      return all.size() == 1 && !params.has("chainId")
          ? all.get(0)
          : services.chains().get(params.number("chainId", 1, Long.MAX_VALUE));
    }

    Chain chainOf(ChannelState channel) {
      return services.chains().get(channel.params().ledger());
    }

    /** The call's {@code assetId}, which the node must carry on that chain. */
    Asset assetOf(Params params, Chain chain) {
      Asset asset = new Asset(chain.config().ledger(), params.address("assetId"));
      services.chains().asset(asset);
      return asset;
    }

    CompletableFuture<ChannelState> channelOf(Params params) {
      return channels.state(params.channelId("channelAddress"));
    }

    ObjectNode show(ChannelState channel) {
      return ChannelJson.of(channel, chainOf(channel));
    }
  }

  public static List<RpcMethod> methods(Backend node) {
    return Stream.of(
            new NodeMethods(node).all(),
            new ChannelMethods(node).all(),
            new FundingMethods(node).all(),
            new WalletMethods(node).all(),
            new TransferMethods(node).all(),
            new PaymentMethods(node).all(),
            new SettingMethods(node).all(),
            new EarningMethods(node).all(),
            new SafeguardMethods(node).all())
        .flatMap(List::stream)
        .toList();
  }
}
