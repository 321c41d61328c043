package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.OpenRpc;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.config.Version;
import io.sluice.hub.event.EventFeed;
import io.sluice.rpc.Handler;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What each machine of a cluster answers by itself, so that it works while the lead is in trouble.
 */
public record MachineMethods(EventFeed feed, Supplier<CompletableFuture<JsonNode>> cluster) {
  private static final Schema MEMBER =
      OBJECT
          .with("address status", TEXT)
          .with("lead self", BOOLEAN)
          .with("shards? channelsLoaded?", INTEGER);

  private static final List<RpcMethod<MachineMethods>> OWN =
      List.of(
          Spec.of("cluster_info", "Shows a hub's machines, oldest first.", Scope.READ)
              .gives(OBJECT.with("members", MEMBER.list()))
              .by((machine, params) -> machine.cluster().get()),
          Spec.of(
                  "rpc.discover",
                  "Gives this OpenRPC document.",
                  Scope.READ,
                  Scope.INVOICE,
                  Scope.PAY)
              .by((machine, params) -> completedFuture(OpenRpc.describe(specs(), Version.TEXT))));

  private static final List<RpcMethod<MachineMethods>> ALL =
      Stream.concat(
              RpcMethod.from(
                  EventMethods.ALL, (MachineMethods machine) -> new EventMethods(machine.feed())),
              OWN.stream())
          .toList();

  /** Of every method, the lead's too. */
  public static List<Spec> specs() {
    return Stream.concat(Api.METHODS.stream(), ALL.stream()).map(RpcMethod::spec).toList();
  }

  public Handler before(Handler lead) {
    return RpcMethod.serve(ALL, this, lead);
  }
}
