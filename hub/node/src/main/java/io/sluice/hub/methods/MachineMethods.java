package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.node.ClusterInfo;
import io.sluice.api.node.DescribeApi;
import io.sluice.api.node.GetClusterInfo;
import io.sluice.hub.config.Version;
import io.sluice.hub.json.OpenRpc;
import io.sluice.protocol.failure.Reason;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What each machine of a cluster answers by itself, so that it works while the lead is in trouble.
 *
 * @param cluster null for a peer
 */
public record MachineMethods(@Nullable Supplier<CompletableFuture<ClusterInfo>> cluster)
    implements Methods {
  public CompletableFuture<ClusterInfo> describeCluster(GetClusterInfo request) {
    if (cluster == null) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "the node is a peer, and only a hub has a cluster");
    }
    return cluster.get();
  }

  public CompletableFuture<ObjectNode> describeApi(DescribeApi request) {
    return completedFuture(OpenRpc.describe(SPECS.values(), Version.TEXT));
  }
}
