package io.sluice.hub.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluice.api.Scope;
import io.sluice.api.paywall.ProofConfirmation;
import io.sluice.api.paywall.ProofRelease;
import io.sluice.api.paywall.ProofUse;
import io.sluice.api.paywall.ResourceOffer;
import io.sluice.hub.call.ApiResult;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.paywall.Paywall;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.hub.rpc.RpcServer;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.rpc.Call;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * A real API, and a real paywall that uses it. The methods behind the API take any proof, and a
 * test can hold them up. Every token but "owner" may only read. Loopback is a trusted proxy.
 */
public final class ApiAndPaywall implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(45);
  static final int MAX_PAYWALL_BODY = 8 << 20;
  static final String CALL = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}";
  static final String PROOF =
      X402.SIGNATURE
          + ": "
          + X402.encode(
              Json.object()
                  .put("x402Version", X402.VERSION)
                  .set(
                      "payload",
                      Json.object()
                          .put("preImage", Bytes32.ZERO.toString())
                          .put("ticket", Bytes32.ZERO.toString())));

  private static final JsonNode LARGE = TextNode.valueOf("x".repeat(1 << 20));

  /** The method of each call so far. */
  final Queue<String> calls = new ConcurrentLinkedQueue<>();

  private final Map<String, CompletableFuture<Void>> held = new ConcurrentHashMap<>();
  private final RpcServer api;
  private final Paywall paywall;

  ApiAndPaywall(int servicePort, Duration requestTime) {
    List<Subnet> proxies = List.of(Subnet.parse("127.0.0.1"));
    Credentials tokens =
        token ->
            completedFuture(
                token.equals("owner") ? Grant.OWNER : new Grant(token, Set.of(Scope.READ)));
    Set<Scope> read = Set.of(Scope.READ);
    Map<String, Set<Scope>> scopes = Map.of("ping", read, "wait", read, "large", read);
    api =
        RpcServer.start(
            Endpoint.ANY_LOOPBACK_PORT,
            new HttpLimits(requestTime, 1 << 20, proxies),
            tokens,
            new ApiStack(
                scopes,
                tokens,
                new SimpleMeterRegistry(),
                Scheduler.system(),
                null,
                call -> answer(call).thenApply(ApiResult.FromJson::new)),
            () -> new NodeHealth(true, true),
            () -> "",
            Scheduler.system());
    paywall =
        Paywall.start(
            new Paywall.Setup(
                Endpoint.ANY_LOOPBACK_PORT,
                URI.create("http://127.0.0.1:" + servicePort),
                new PriceList(1, Address.ZERO, List.of(route("/", 1), route("/free", 0))),
                Set.of(),
                Address.ZERO,
                new HttpLimits(requestTime, MAX_PAYWALL_BODY, proxies)),
            () -> Optional.of(api.url()),
            "owner");
  }

  /** Takes the service's port, prints its own two, and runs until its input ends. */
  public static void main(String[] arguments) throws IOException {
    ApiAndPaywall servers = new ApiAndPaywall(Integer.parseInt(arguments[0]), Duration.ofHours(1));
    System.out.println(servers.apiPort() + " " + servers.paywallPort());
    System.in.readAllBytes();
    System.exit(0);
  }

  int apiPort() {
    return api.url().getPort();
  }

  int paywallPort() {
    return paywall.listening().port();
  }

  /** The method answers no call until this is completed. */
  CompletableFuture<Void> hold(String method) {
    return held.computeIfAbsent(method, first -> new CompletableFuture<>());
  }

  long count(String method) {
    return calls.stream().filter(method::equals).count();
  }

  @Override
  public void close() {
    held.values().forEach(gate -> gate.complete(null));
    paywall.close();
    api.close();
  }

  private CompletableFuture<JsonNode> answer(Call call) {
    calls.add(call.method());
    return held.getOrDefault(call.method(), completedFuture(null))
        .thenApply(open -> resultOf(call.method()));
  }

  private static JsonNode resultOf(String method) {
    return switch (method) {
      case "large" -> LARGE;
      case "paywall_offer" -> Mappings.toJson(new ResourceOffer("", Bytes32.ZERO));
      case "paywall_confirm" -> Mappings.toJson(new ProofConfirmation(true));
      case "paywall_release" -> Mappings.toJson(new ProofRelease(true));
      default -> Mappings.toJson(new ProofUse(1, false));
    };
  }

  private static PriceList.Route route(String path, long price) {
    return new PriceList.Route(RoutePath.parse(path), Amount.of(price), "");
  }
}
