package io.sluice.hub.call;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Range;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Layer;
import io.sluice.rpc.RpcException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Typed calls from inside the process. */
class ApiStackTest {
  private static final Greeting HELLO = new Greeting("hello");

  private final List<Greet> handled = new ArrayList<>();

  @ApiMethod(name = "greet", summary = "")
  public record Greet(@Range(min = 1, max = 9) long times) implements Request<Greeting> {}

  public record Greeting(String text) {}

  public final class Greeter {
    public CompletableFuture<Greeting> greet(Greet request, Caller caller) {
      handled.add(request);
      if (request.times() == 9) {
        throw Reason.BUSY.exception("too often, " + caller.grant().name());
      }
      return completedFuture(HELLO);
    }
  }

  public static final class Mistyped {
    public CompletableFuture<String> greet(Greet request) {
      return completedFuture("");
    }
  }

  @Test
  void withNoLayerTheVeryRecordsPassAndAreStillChecked() {
    ApiStack stack = stack(null);
    Greet request = new Greet(1);

    assertThat(stack.call(request)).isSameAs(HELLO);
    assertThatThrownBy(() -> stack.call(new Greet(0)))
        .isInstanceOf(RpcException.class)
        .hasMessage("times: expected a whole number from 1 to 9");
    assertThat(handled).singleElement().isSameAs(request);
    assertThatThrownBy(() -> stack.call(new Greet(9)))
        .isInstanceOf(RefusedException.class)
        .hasMessage("too often, owner");
    assertThatThrownBy(stack.handle(new Greet(9))::join).hasCauseInstanceOf(RpcException.class);
  }

  @Test
  void aLayerThatReadsNoParametersCausesNoJsonOfThem() {
    Greet request = new Greet(1);

    assertThat(stack((call, next) -> next.handle(call)).call(request)).isEqualTo(HELLO);
    assertThat(handled).singleElement().isSameAs(request);
  }

  @Test
  void aLayerChangesATypedCallAndItsResultAsJson() {
    Layer changing =
        (call, next) -> {
          ((ObjectNode) call.params()).put("times", call.params().get("times").asInt() + 1);
          return next.handle(call)
              .thenApply(result -> ((ObjectNode) result).put("text", "changed"));
        };

    assertThat(stack(changing).call(new Greet(1))).isEqualTo(new Greeting("changed"));
    assertThat(handled).containsExactly(new Greet(2));
  }

  @Test
  void aHandlerThatGivesAnotherResultThanItsRequestNamesIsRefusedAtTheStart() {
    assertThatThrownBy(() -> new MethodTable(List.of(new Mistyped()), CallHandler.NO_SUCH_METHOD))
        .hasMessageContaining("must give a future of");
  }

  private ApiStack stack(@Nullable Layer layer) {
    return new ApiStack(
        Map.of("greet", Set.of()),
        token -> completedFuture(Grant.NOBODY),
        new SimpleMeterRegistry(),
        Scheduler.system(),
        layer,
        new MethodTable(List.of(new Greeter()), CallHandler.NO_SUCH_METHOD));
  }
}
