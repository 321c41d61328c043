package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import io.sluice.hub.json.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The kinds of exchange in section 7 of the JSON-RPC 2.0 specification, over both transports. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SpecificationTest {
  private static final String NOTHING = "";
  private static final String INVALID = "null:-32600";

  private final RpcServer server =
      TestServer.start(
          (call, next) -> {
            JsonNode given = call.params();
            return switch (call.method()) {
              case "subtract" ->
                  completedFuture(
                      IntNode.valueOf(
                          given.isArray()
                              ? given.get(0).asInt() - given.get(1).asInt()
                              : given.get("minuend").asInt() - given.get("subtrahend").asInt()));
              case "sum" ->
                  completedFuture(
                      IntNode.valueOf(given.valueStream().mapToInt(JsonNode::asInt).sum()));
              case "get_data" -> completedFuture(Json.reread("[\"hello\",5]"));
              default -> next.handle(call);
            };
          });

  @AfterAll
  void stop() {
    server.close();
  }

  static Stream<Arguments> exchanges() {
    return Stream.of(
        Arguments.of(call("subtract", "[42,23]", "1"), "1=19"),
        Arguments.of(call("subtract", "[23,42]", "2"), "2=-19"),
        Arguments.of(call("subtract", "{'subtrahend':23,'minuend':42}", "3"), "3=19"),
        Arguments.of(call("update", "[1,2,3,4,5]", null), NOTHING),
        Arguments.of(call("foobar", null, null), NOTHING),
        Arguments.of(call("foobar", null, "'1'"), "'1':-32601"),
        Arguments.of("{'jsonrpc':'2.0','method':'foobar,'params':'bar','baz]", "null:-32700"),
        Arguments.of("{'jsonrpc':'2.0','method':1,'params':'bar'}", INVALID),
        Arguments.of(
            "[" + call("sum", "[1,2,4]", "'1'") + ",{'jsonrpc':'2.0','method']", "null:-32700"),
        Arguments.of("[]", INVALID),
        Arguments.of("[1]", List.of(INVALID).toString()),
        Arguments.of("[1,2,3]", List.of(INVALID, INVALID, INVALID).toString()),
        Arguments.of(
            List.of(
                    call("sum", "[1,2,4]", "'1'"),
                    call("notify_hello", "[7]", null),
                    call("subtract", "[42,23]", "'2'"),
                    "{'foo':'boo'}",
                    call("foo.get", "{'name':'myself'}", "'5'"),
                    call("get_data", null, "'9'"))
                .toString(),
            "['1'=7, '2'=19, null:-32600, '5':-32601, '9'=['hello',5]]"),
        Arguments.of(
            List.of(call("notify_sum", "[1,2,4]", null), call("notify_hello", "[7]", null))
                .toString(),
            NOTHING));
  }

  @ParameterizedTest
  @MethodSource("exchanges")
  void getsAnAnswerOfTheSpecifiedForm(String sent, String expected) throws Exception {
    String request = sent.replace('\'', '"');
    String body = TestServer.post(server, request).body();
    assertThat(body.isEmpty() ? NOTHING : outline(Json.reread(body))).isEqualTo(expected);

    try (TestSocket socket = new TestSocket(server.url(), TestServer.TOKEN)) {
      socket.send(request);
      if (!expected.isEmpty()) {
        assertThat(outline(socket.next())).isEqualTo(expected);
      }
      assertThat(outline(socket.call("sum", "[5]"))).as("the next message").isEqualTo("1=5");
    }
  }

  private static String call(String method, String params, String id) {
    return "{'jsonrpc':'2.0','method':'"
        + method
        + "'"
        + (params == null ? "" : ",'params':" + params)
        + (id == null ? "" : ",'id':" + id)
        + "}";
  }

  private static String outline(JsonNode answer) {
    if (answer.isArray()) {
      return answer.valueStream().map(SpecificationTest::outline).toList().toString();
    }
    boolean failed = answer.has("error");
    assertThat(answer.fieldNames())
        .toIterable()
        .containsExactly("jsonrpc", "id", failed ? "error" : "result");
    assertThat(answer.get("jsonrpc").textValue()).isEqualTo("2.0");
    assertThat(answer.at("/error/message").isTextual()).isEqualTo(failed);
    return (answer.get("id")
            + (failed ? ":" + answer.at("/error/code") : "=" + answer.get("result")))
        .replace('"', '\'');
  }
}
