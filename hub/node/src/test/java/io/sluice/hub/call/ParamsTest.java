package io.sluice.hub.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.protocol.value.Amount;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ParamsTest {
  @Test
  void readsTypedValuesFromAnObjectOrAnArrayOfOne() throws IOException {
    Params params = params("[{'amount':'12','n':3,'m':'4','ok':true,'none':null,'b':{'c':'x'}}]");

    assertThat(params.amount("amount")).isEqualTo(Amount.of(12));
    assertThat(params.number("n", 3, 3)).isEqualTo(3);
    assertThat(params.number("m", 0, 9)).isEqualTo(4);
    assertThat(params.bool("ok")).isTrue();
    assertThat(params.optionalAddress("none")).isEmpty();
    assertThat(params.object("a|b").string("c")).isEqualTo("x");
  }

  @Test
  void everyErrorNamesItsField() throws IOException {
    Params params = params("{'amount':12,'n':1.5,'big':10,'a':'1','b':'2','in':{'hash':'0x1'}}");

    assertInvalid(() -> params.amount("amount"), "amount: expected a string");
    assertInvalid(() -> params.number("n", 0, 9), "n: expected a whole number from 0 to 9");
    assertInvalid(() -> params.number("big", 0, 9), "big: expected a whole number from 0 to 9");
    assertInvalid(() -> params.string("x|y"), "x or y: required");
    assertInvalid(() -> params.string("a|b"), "a or b: both are given, and they differ");
    assertInvalid(
        () -> params.object("out|in").bytes32("hash"), "in.hash: expected 0x and 64 hex digits");
  }

  @Test
  void positionalParametersAreRefused() {
    assertThatThrownBy(() -> params("[{}, {}]"))
        .hasMessageStartingWith("params: expected an object");
  }

  private static void assertInvalid(Runnable getter, String message) {
    assertThatThrownBy(getter::run)
        .hasMessage(message)
        .isInstanceOfSatisfying(RpcException.class, e -> assertThat(e.code()).isEqualTo(-32602));
  }

  private static Params params(String json) throws IOException {
    return Params.of(new ObjectMapper().readTree(json.replace('\'', '"')));
  }
}
