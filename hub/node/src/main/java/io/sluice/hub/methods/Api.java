package io.sluice.hub.methods;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.json.Json;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.node.ChannelParts;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.PaywallProofs;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payout.Income;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Resumption;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.token.ApiTokens;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.rpc.Handler;
import io.sluice.wire.tcp.Endpoint;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods that a node answers as a whole. In a cluster the lead does. */
public final class Api {
  static final List<RpcMethod<Backend>> METHODS =
      Stream.<Stream<RpcMethod<Backend>>>of(
              RpcMethod.from(NodeMethods.ALL, NodeMethods::new),
              RpcMethod.from(ChannelMethods.ALL, ChannelMethods::new),
              RpcMethod.from(FundingMethods.ALL, FundingMethods::new),
              RpcMethod.from(WalletMethods.ALL, WalletMethods::new),
              RpcMethod.from(TransferMethods.ALL, TransferMethods::new),
              RpcMethod.from(InvoiceMethods.ALL, InvoiceMethods::new),
              RpcMethod.from(PaymentMethods.ALL, PaymentMethods::new),
              RpcMethod.from(InspectionMethods.ALL, InspectionMethods::new),
              RpcMethod.from(SettingMethods.ALL, SettingMethods::new),
              RpcMethod.from(EarningMethods.ALL, EarningMethods::new),
              RpcMethod.from(IncomeMethods.ALL, IncomeMethods::new),
              RpcMethod.from(PaywallMethods.ALL, PaywallMethods::new),
              RpcMethod.from(StreamMethods.ALL, StreamMethods::new),
              RpcMethod.from(MessageMethods.ALL, MessageMethods::new),
              RpcMethod.from(SafeguardMethods.ALL, SafeguardMethods::new),
              RpcMethod.from(TokenMethods.ALL, TokenMethods::new))
          .flatMap(methods -> methods)
          .toList();

  private Api() {}

  /** The parts of a node that the methods call. */
  public record Backend(
      ChannelParts services,
      Channels channels,
      Openings openings,
      Peers peers,
      Invoices invoices,
      Planner planner,
      Payments payments,
      Deposits deposits,
      IdempotencyKeys keys,
      ApiTokens tokens,
      Earnings earnings,
      Income income,
      Payouts payouts,
      PaywallProofs tickets,
      Streams streams,
      Messenger messenger,
      Gossip gossip,
      Lender lender,
      Guards guards,
      TowerChoice towers,
      Resumption resumption,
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

    /** The outbox's key for the call's {@code paymentId}, which then keeps to these terms. */
    CompletableFuture<IdempotencyKeys.OutboxKey> keyOf(
        Params params, Chain chain, String terms, Instant earliestUse) {
      return keys.forChainCall(
          Inputs.givenId(params).orElse(null),
          chain.config().ledger().chainId(),
          terms,
          earliestUse);
    }

    ObjectNode show(ChannelState channel) {
      return ChannelJson.of(channel, chainOf(channel));
    }

    /** The same, with {@code credited} on each payout of which a transfer was refused. */
    CompletableFuture<JsonNode> showWithCredits(ChannelState channel) {
      ObjectNode json = show(channel);
      return Json.allOf(
              ChannelJson.transfers(channel).stream()
                  .map(pair -> Json.allOf(pair.stream().map(income::isCredited).toList()))
                  .toList())
          .thenApply(
              pairs -> {
                for (int i = 0; i < pairs.size(); i++) {
                  if (pairs.get(i).contains(true)) {
                    pairs.get(i).forEach(json.withArray("/payouts/" + i + "/credited")::add);
                  }
                }
                return json;
              });
    }
  }

  public static Handler serve(Backend node) {
    return RpcMethod.serve(METHODS, node);
  }
}
