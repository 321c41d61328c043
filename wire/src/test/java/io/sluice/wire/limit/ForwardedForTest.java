package io.sluice.wire.limit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForwardedForTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          192.0.2.1 | 192.0.2.2                      | 192.0.2.1
          10.0.0.1  | 192.0.2.9, 192.0.2.2           | 192.0.2.2
          10.0.0.1  | 192.0.2.9, 192.0.2.2, 10.0.0.2 | 192.0.2.2
          10.0.0.1  | 192.0.2.2:443                  | 192.0.2.2
          10.0.0.1  | [2001:db8::1]:443              | 2001:db8::/48
          10.0.0.1  | 2001:db8::1                    | 2001:db8::/48
          10.0.0.1  | 192.0.2.9, unknown             | 10.0.0.1
          10.0.0.1  | ''                             | 10.0.0.1
          """)
  void onlyATrustedProxyNamesItsClient(String remote, String forwarded, String source) {
    assertThat(
            ForwardedFor.source(
                Subnet.parseAddress(remote).orElseThrow(),
                List.of(forwarded),
                List.of(Subnet.parse("10.0.0.0/8"))))
        .hasToString(source);
  }
}
