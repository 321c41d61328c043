package io.sluice.hub.chain.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The forms in which clients and providers say no. */
class ErrorAnswerTest {
  private static final List<String> METHODS =
      List.of(
          "eth_estimateGas",
          "eth_call",
          "eth_sendRawTransaction",
          "eth_getTransactionReceipt",
          "eth_getLogs",
          "eth_maxPriorityFeePerGas");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          429 |    429 | Monthly capacity limit exceeded.                       | quota
          200 |    429 | slow down                                              | quota
          402 | -32000 | pay first                                              | quota
          200 | -32005 | daily request count exceeded, request rate limited     | quota
          200 | -32007 | 15/second request limit reached                        | quota
          200 | -32008 | credits limited to 330/sec                             | quota
          403 | -32600 | You have reached the quota                             | quota
          503 | -32000 | sorry                                                  | down
          500 | -32603 | Internal error                                         | down
          200 | -32011 | no backend is currently healthy to serve traffic       | down
          200 | -32002 | Resource unavailable                                   | down
          200 | -32000 | transaction indexing is in progress                    | syncing
          200 | -32602 | block range extends beyond current head block          | behind
          200 | -32008 | Initial sync is still in progress                      | syncing
          200 | -32002 | Transaction pool not enabled. (node not yet in sync).  | syncing
          """)
  void quotaOutageAndSyncingPassWhateverWasAsked(int status, int code, String words, String cause) {
    for (String method : METHODS) {
      ErrorAnswer answer = new ErrorAnswer(method, status, error(code, words));

      assertThat(answer.kind()).as(method).isEqualTo(Kind.BUSY);
      assertThat(answer.likelyCauses()).as(method).contains(cause);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          estimateGas        | 200 |      3 | execution reverted: rate limit             | REVERTED
          estimateGas        | 500 | -32000 | Execution reverted                         | REVERTED
          estimateGas        | 200 | -32000 | gas required exceeds allowance (0)         | REFUSED
          estimateGas        | 200 | -32003 | out of gas: gas required exceeds: 30000    | REFUSED
          estimateGas        | 200 | -32004 | Upfront gas cost exceeds account balance   | REFUSED
          call               | 200 | -32003 | EVM error: InvalidJump                     | REFUSED
          call               | 200 | -32000 | invalid opcode: INVALID                    | REFUSED
          call               | 200 | -32000 | missing trie node 5e1f (path )             | UNEXPLAINED
          estimateGas        | 200 | -32603 | Internal error                             | UNEXPLAINED
          estimateGas        | 401 | -32600 | Must be authenticated!                     | UNEXPLAINED
          estimateGas        | 200 | -32005 | limit exceeded                             | BUSY
          sendRawTransaction | 200 | -32005 | Transaction gas limit cap exceeded         | REFUSED
          sendRawTransaction | 500 | -32000 | nonce too low                              | REFUSED
          getLogs            | 200 | -32005 | query returned more than 10000 results     | REFUSED
          getLogs            | 200 | -32005 | limit exceeded                             | REFUSED
          getLogs            | 400 | -32600 | Under the Free tier plan, a 10 block range | REFUSED
          getLogs            | 503 | -32000 | block range is too wide                    | REFUSED
          feeHistory         | 200 | -32601 | not available on the free tier             | REFUSED
          feeHistory         | 501 | -32601 | Method not found                           | REFUSED
          """)
  void onlyTheEvmsOwnVerdictFailsACall(
      String method, int status, int code, String words, Kind kind) {
    assertThat(new ErrorAnswer("eth_" + method, status, error(code, words)).kind()).isEqualTo(kind);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "historical state 5e1f is not available",
        "required historical state unavailable (reexec=128)",
        "header for hash not found",
        "hash is not currently canonical",
        "pruned history unavailable"
      })
  void gethsWordsForABlockThatItLacksFailNoCall(String words) {
    ErrorAnswer answer = new ErrorAnswer("eth_call", 200, error(-32000, words));

    assertThat(answer.kind()).isEqualTo(Kind.UNEXPLAINED);
    assertThat(answer.likelyCauses()).contains("pruned");
  }

  @Test
  void aRevertMayBeNamedOnlyInTheData() {
    ErrorAnswer answer =
        new ErrorAnswer(
            "eth_call", 200, error(-32015, "VM execution error").put("data", "revert 0x01020304"));

    assertThat(answer.kind()).isEqualTo(Kind.REVERTED);
    assertThat(answer.revertData()).hasToString("0x01020304");
  }

  @ParameterizedTest
  @CsvSource({
    "200, UNAVAILABLE, path",
    "401, UNAVAILABLE, expired",
    "404, UNAVAILABLE, path",
    "402, BUSY, quota",
    "502, BUSY, down"
  })
  void withNoErrorInTheBodyTheStatusNamesTheCause(int status, Kind kind, String cause) {
    ErrorAnswer answer = new ErrorAnswer("eth_call", status, MissingNode.getInstance());

    assertThat(answer.kind()).isEqualTo(kind);
    assertThat(answer.likelyCauses()).contains(cause);
  }

  private static ObjectNode error(int code, String words) {
    return JsonNodeFactory.instance.objectNode().put("code", code).put("message", words);
  }
}
