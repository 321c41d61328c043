package io.sluice.wire.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SubnetTest {
  @Test
  void aSourceIsOneIpv4AddressOrOneIpv6Site() {
    assertThat(Stream.of("192.0.2.7", "::ffff:192.0.2.7", "2001:db8:1:ff::1", "2001:db8:2::1"))
        .map(text -> Subnet.sourceOf(address(text)).toString())
        .containsExactly("192.0.2.7", "192.0.2.7", "2001:db8:1::/48", "2001:db8:2::/48");
  }

  @Test
  void aRangeHoldsOnlyItsOwnAddresses() {
    List<Subnet> ranges = List.of(Subnet.parse("10.1.2.3/15"), Subnet.parse("::1"));

    assertThat(Stream.of("10.0.0.0", "10.1.255.255", "10.2.0.0", "::1", "::2", "a00::", "0.0.0.1"))
        .filteredOn(text -> Subnet.anyContains(ranges, address(text)))
        .containsExactly("10.0.0.0", "10.1.255.255", "::1");
  }

  @Test
  void aNameOrAnImpossiblePrefixIsRefused() {
    for (String text : List.of("", "localhost", "10.0.0.0/33", "10.0.0.0/", "10.0.0/8", "::/-1")) {
      assertThatThrownBy(() -> Subnet.parse(text)).as(text).hasMessageContaining("10.0.0.0/8");
    }
  }

  private static InetAddress address(String text) {
    return Subnet.parseAddress(text).orElseThrow();
  }
}
