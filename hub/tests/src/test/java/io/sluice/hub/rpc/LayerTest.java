package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.Grant;
import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.Layer;
import io.sluice.rpc.RpcException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LayerTest {
  private final List<String> trail = new ArrayList<>();
  private final Handler echo = call -> completedFuture(TextNode.valueOf(call.method()));

  @Test
  void stacksNestAndAnswersComeBackThroughThem() {
    Layer renaming = (call, next) -> next.handle(call.with("other", call.params()));
    Layer whole =
        Layer.stack(noting("a"), Layer.stack(noting("b"), renaming), Layer.stack(), noting("c"));

    assertThat(ask(whole).join().asText()).isEqualTo("other");
    assertThat(trail)
        .containsExactly(
            "a got first",
            "b got first",
            "c got other",
            "c saw other",
            "b saw other",
            "a saw other");
  }

  @Test
  void aLayerThatAnswersOrThrowsEndsTheCallThere() {
    assertThat(
            ask(Layer.stack((call, next) -> completedFuture(TextNode.valueOf("mine")), noting("a")))
                .join()
                .asText())
        .isEqualTo("mine");
    assertThat(trail).isEmpty();

    Layer refusing =
        (call, next) -> {
          throw new RpcException(7, "CLOSED", "not today");
        };
    assertThatThrownBy(ask(Layer.stack(noting("a"), refusing, noting("b")))::join)
        .hasRootCauseMessage("not today");
    assertThat(trail).containsExactly("a got first", "a saw a failure");
  }

  @Test
  void anApplicationsLayerSeesRefusalsAsErrorsAndCannotLeakItsOwnBugs() {
    Layer recovering =
        (call, next) ->
            next.handle(call)
                .exceptionally(
                    error -> TextNode.valueOf(((RpcException) error.getCause()).reason()));
    Call call = ApiCall.by(Grant.OWNER, "any", Json.object());
    assertThat(
            TestServer.stack(
                    recovering,
                    any -> {
                      throw Reason.NO_ROUTE.exception("no");
                    })
                .handle(call)
                .join()
                .asText())
        .isEqualTo("NO_ROUTE");

    Layer broken =
        (any, next) -> {
          throw new IllegalStateException("inner workings");
        };
    assertThatThrownBy(TestServer.stack(broken, CallHandler.NO_SUCH_METHOD).handle(call)::join)
        .hasMessageContaining("internal error")
        .hasMessageNotContaining("inner");
  }

  private CompletableFuture<JsonNode> ask(Layer layer) {
    return layer.before(echo).handle(ApiCall.by(Grant.OWNER, "first", Json.object()));
  }

  private Layer noting(String name) {
    return (call, next) -> {
      trail.add(name + " got " + call.method());
      return next.handle(call)
          .whenComplete(
              (answer, error) ->
                  trail.add(name + " saw " + (error == null ? answer.asText() : "a failure")));
    };
  }
}
