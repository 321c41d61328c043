package io.sluice.hub.chain.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.IntNode;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class CachingRpcTest {
  private final AtomicInteger asked = new AtomicInteger();
  private final CachingRpc rpc =
      new CachingRpc((method, params) -> IntNode.valueOf(asked.incrementAndGet()));

  @Test
  void aReadAtABlockHashIsAskedOnceUntilTheProviderIsDistrusted() {
    assertThat(callAt(new AtBlock("0xa"))).isEqualTo(1);
    assertThat(callAt(new AtBlock("0xb"))).isEqualTo(2);
    assertThat(callAt(new AtBlock("0xa"))).isEqualTo(1);

    rpc.clear();

    assertThat(callAt(new AtBlock("0xa"))).isEqualTo(3);
  }

  @Test
  void aReadThatAReorgCouldChangeIsAlwaysAsked() {
    assertThat(List.of(callAt("latest"), callAt("latest"), callAt("0x5"), callAt("0x5")))
        .containsExactly(1, 2, 3, 4);
  }

  private int callAt(Object block) {
    return rpc.call("eth_call", List.of("a call", block)).asInt();
  }
}
