package io.sluice.wire.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.value.Address;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeerAddressTest {
  private static final String NODE = "0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf";

  @ParameterizedTest
  @CsvSource({
    "hub.example:9735, hub.example, 9735",
    "127.0.0.1:1, 127.0.0.1, 1",
    "[::1]:65535, ::1, 65535"
  })
  void readsWhatItWrites(String place, String host, int port) {
    PeerAddress peer = PeerAddress.parse(NODE + "@" + place);

    assertThat(peer).isEqualTo(new PeerAddress(Address.parse(NODE), host, port));
    assertThat(peer).hasToString(NODE + "@" + place);
  }

  @ParameterizedTest
  @CsvSource({
    "wss://hub.example, wss://hub.example/, 443, /wire",
    "WS://hub.example:80/a/, ws://hub.example/a/, 80, /a/wire",
    "ws://[::1]:7/wire, ws://[::1]:7/wire, 7, /wire"
  })
  void aUrlNamesAListenersRootOrItsWire(String given, String written, int port, String path) {
    PeerAddress peer = PeerAddress.parse(NODE + "@" + given);

    assertThat(peer)
        .hasToString(NODE + "@" + written)
        .isEqualTo(PeerAddress.parse(peer.toString()));
    assertThat(peer.port()).isEqualTo(port);
    assertThat(peer.web().wirePath()).isEqualTo(path);
  }

  @ParameterizedTest
  @CsvSource({
    NODE + "@https://hub/, wss://hub.example/",
    NODE + "@wss://hub/?a, no query",
    NODE + "@wss://hub:0/, port",
    "hub:1, 0xADDRESS@host:port",
    NODE + "@hub, 0xADDRESS@host:port",
    NODE + "@::1:80, 0xADDRESS@host:port",
    NODE + "@hub:0, port",
    NODE + "@hub:65536, port",
    NODE + "@:80, host",
    NODE + "@a b:80, host",
    "0x12@hub:80, 40 hex digits",
    "0x7e5F4552091A69125d5DfCb7b8C2659029395Bdf@hub:80, checksum"
  })
  void namesWhatIsWrong(String text, String words) {
    assertThatThrownBy(() -> PeerAddress.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(words);
  }

  @Property(tries = 300)
  void anyHostIsRefusedOrSurvives(@ForAll String host) {
    try {
      PeerAddress peer = PeerAddress.parse(NODE + "@" + host + ":80");
      assertThat(PeerAddress.parse(peer.toString())).isEqualTo(peer);
    } catch (IllegalArgumentException e) {
      assertThat(e).hasMessageMatching(".*(host|URL).*");
    }
  }
}
