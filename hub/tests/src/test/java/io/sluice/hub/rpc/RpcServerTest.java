package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.MethodTable;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.call.WaitingCalls;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Layer;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RpcServerTest {
  private static final String TOKEN = TestServer.TOKEN;
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final CompletableFuture<String> gate = new CompletableFuture<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicBoolean healthy = new AtomicBoolean(true);
  private final CallHandler methods =
      new MethodTable(List.of(new TestMethods()), CallHandler.NO_SUCH_METHOD);
  private final RpcServer server = start(Endpoint.ANY_LOOPBACK_PORT);
  private final RpcClient client = new RpcClient(server.url(), TOKEN);

  @ApiMethod(name = "echo", summary = "")
  public record Echo(String value) implements Request<String> {}

  @ApiMethod(name = "wait", summary = "")
  public record Wait() implements Request<String> {}

  @ApiMethod(name = "refuse", summary = "")
  public record Refuse() implements Request<String> {}

  @ApiMethod(name = "crash", summary = "")
  public record Crash() implements Request<String> {}

  public final class TestMethods {
    public CompletableFuture<String> echo(Echo request) {
      return completedFuture(request.value());
    }

    public CompletableFuture<String> hold(Wait request) {
      waiting.incrementAndGet();
      return gate;
    }

    public CompletableFuture<String> refuse(Refuse request) {
      return CompletableFuture.<String>failedFuture(Reason.NO_ROUTE.exception("no way"))
          .thenApply(result -> result);
    }

    public CompletableFuture<String> crash(Crash request) {
      throw new IllegalStateException("inner workings");
    }
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void aStoppingServerAnswersTheCallsThatStillWait() {
    CompletableFuture<JsonNode> call = client.callAsync("wait", RpcClient.params());
    await().atMost(Duration.ofMinutes(1)).until(() -> waiting.get() == 1);

    server.close();

    assertThatThrownBy(call::join).hasMessageContaining("may still take effect");
  }

  @Test
  void aDrainedStackStartsNoCall() {
    ApiStack stack = TestServer.stack(Layer.stack(), methods);
    stack.drain(Scheduler.system());
    assertThatThrownBy(stack.handle(ApiCall.by(Grant.OWNER, "wait", RpcClient.params()))::join)
        .hasMessageContaining("the node is stopping");
    assertThat(waiting).hasValue(0);
  }

  @Test
  void answersKeepTheIdAndAnyText() throws Exception {
    assertThat(
            post("{'jsonrpc':'2.0','id':1.50,'method':'echo','params':[{'value':'é💧'}]}").body())
        .isEqualTo("{\"jsonrpc\":\"2.0\",\"id\":1.50,\"result\":\"é💧\"}");
  }

  @Test
  void aBatchAnswersEachCallButNoNotification() throws Exception {
    String batch =
        "[{'jsonrpc':'2.0','id':'a','method':'echo','params':{'value':'7'}},"
            + "{'jsonrpc':'2.0','method':'wait'}, 1, {'jsonrpc':'2.0','id':null,'method':'nope'},"
            + "{'jsonrpc':'2.0','id':2,'method':'echo'}]";

    assertThat(json(post(batch)))
        .map(answer -> answer.get("id") + " " + answer.path("result") + answer.at("/error/code"))
        .containsExactly("\"a\" \"7\"", "null -32600", "null -32601", "2 -32602");
    assertThat(waiting).hasValue(1);
    assertThat(post("[{'jsonrpc':'2.0','method':'nope'}]").statusCode()).isEqualTo(204);
  }

  @Test
  void malformedMessagesGetTheStandardCodes() throws Exception {
    for (String body : List.of("", "{'jsonrpc':", "{} {}", "{'id':1,'id':2}", "1e99999999999")) {
      assertThat(json(post(body)).at("/error/code").asInt()).as(body).isEqualTo(-32700);
    }
    for (String body :
        List.of(
            "[]",
            "{'method':'echo','id':1}",
            "{'jsonrpc':'2.0','method':1}",
            "{'jsonrpc':'2.0','method':'echo','id':[]}",
            "{'jsonrpc':'2.0','method':'echo','params':'a'}")) {
      assertThat(json(post(body)).at("/error/code").asInt()).as(body).isEqualTo(-32600);
    }
  }

  @Test
  void eachLimitIsNamed() throws Exception {
    assertThat(post(" ".repeat(RpcServer.MAX_BODY_BYTES + 1)).body())
        .contains("size limit of 1048576");
    assertThat(post("[".repeat(33) + "]".repeat(33)).body()).contains("depth limit of 32");
    assertThat(post("[" + "1,".repeat(1_000) + "1]").body()).contains("the limit is 1000");
  }

  @Test
  void aRefusalKeepsItsReason() throws Exception {
    JsonNode error = json(post("{'jsonrpc':'2.0','id':1,'method':'refuse'}")).path("error");

    assertThat(error)
        .hasToString(
            "{\"code\":1040,\"message\":\"no way\",\"data\":{\"reason\":\"NO_ROUTE\",\"mayHaveHappened\":false}}");
    assertRefused(() -> client.call("refuse"), Reason.NO_ROUTE);
  }

  @Test
  void aBugShowsNothingOfTheInside() throws Exception {
    assertThat(post("{'jsonrpc':'2.0','id':1,'method':'crash'}").body())
        .contains("-32603")
        .doesNotContain("inner workings", "Exception");
  }

  @Test
  void nothingRunsWithoutTheToken() throws Exception {
    HttpRequest.Builder bare =
        HttpRequest.newBuilder(server.url())
            .POST(HttpRequest.BodyPublishers.ofString("{\"jsonrpc\":\"2.0\",\"method\":\"wait\"}"));

    assertThat(send(bare).statusCode()).isEqualTo(401);
    assertRefused(() -> new RpcClient(server.url(), TOKEN + "x").call("wait"), Reason.UNAUTHORIZED);
    assertThat(waiting).hasValue(0);
  }

  @Test
  void farMoreCallsThanThreadsCanWaitAtOnce() {
    int count = Boolean.getBoolean("sluice.soak") ? 4_000 : 300;
    List<CompletableFuture<JsonNode>> calls =
        Stream.generate(() -> client.callAsync("wait", RpcClient.params())).limit(count).toList();
    await().atMost(Duration.ofMinutes(2)).until(() -> waiting.get() == count);

    assertThat(client.call(new Echo("1"))).isEqualTo("1");
    gate.complete("done");
    assertThat(calls).allMatch(call -> call.join().asText().equals("done"));
  }

  @Test
  void pastTheBoundOnWaitingCallsTheNodeIsBusyUntilSomeEnd() {
    JsonRpcDispatcher dispatcher = new JsonRpcDispatcher(TestServer.stack(Layer.stack(), methods));
    byte[] call =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"wait\"}".getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < WaitingCalls.MOST; i++) {
      dispatcher.answer(call, TOKEN, null);
    }

    assertThat(dispatcher.answer(call, TOKEN, null).join().orElseThrow().toString())
        .contains("BUSY");
    gate.complete("done");
    assertThat(dispatcher.answer(call, TOKEN, null).join().orElseThrow().toString())
        .contains("done");
  }

  @Test
  void healthNeedsNoToken() throws Exception {
    HttpRequest.Builder health = HttpRequest.newBuilder(server.url().resolve("/health"));

    assertThat(send(health).statusCode()).isEqualTo(200);
    healthy.set(false);
    assertThat(send(health).statusCode()).isEqualTo(503);
    assertThat(send(health).body())
        .isEqualTo("{\"status\":\"unavailable\",\"live\":true,\"ready\":false}");
    assertThat(send(health.uri(server.url().resolve("/health/live"))).statusCode()).isEqualTo(200);
  }

  @Test
  void theConsoleIsOpenToAllButMetricsAreNot() throws Exception {
    assertThat(send(get("/")).headers().map())
        .containsEntry("content-type", List.of("text/html; charset=utf-8"))
        .containsKey("content-security-policy");
    assertThat(send(get("/console/index.html")).body()).isEqualTo(send(get("/")).body());
    assertThat(send(get("/metrics").header("Authorization", "Bearer " + TOKEN)).body())
        .isEqualTo("some_metric 1\n");
    assertThat(send(get("/metrics")).statusCode()).isEqualTo(401);
    assertThat(send(get("/console/none.js")).statusCode()).isEqualTo(404);
    assertThat(send(get("/none")).statusCode()).isEqualTo(404);
    assertThat(send(get("/rpc")).statusCode()).isEqualTo(405);
    assertThat(send(get("/ws").header("Authorization", "Bearer " + TOKEN)).statusCode())
        .isEqualTo(400);
  }

  @Test
  void aBusyPortIsNamed() {
    assertRefused(
        () -> start(new Endpoint("127.0.0.1", server.url().getPort())), Reason.PORT_IN_USE);
  }

  private RpcServer start(Endpoint listen) {
    return RpcServer.start(
        listen,
        RpcServer.limits(List.of()),
        TestServer.TOKENS,
        TestServer.stack(Layer.stack(), methods),
        () -> new NodeHealth(true, healthy.get()),
        () -> "some_metric 1\n",
        Scheduler.system());
  }

  private HttpRequest.Builder get(String path) {
    return HttpRequest.newBuilder(server.url().resolve(path));
  }

  private static void assertRefused(Runnable action, Reason reason) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  private HttpResponse<String> post(String body) throws Exception {
    return send(
        HttpRequest.newBuilder(server.url())
            .header("Authorization", "bearer " + TOKEN)
            .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"'))));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  private static JsonNode json(HttpResponse<String> response) throws IOException {
    return new ObjectMapper().readTree(response.body());
  }
}
