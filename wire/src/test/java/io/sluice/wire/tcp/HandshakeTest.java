package io.sluice.wire.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Feature;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Recorder;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.Frame.Hello;
import io.sluice.wire.tcp.Handshake.Role;
import io.sluice.wire.tcp.Nodes.Node;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.web3j.crypto.StructuredDataEncoder;

class HandshakeTest {
  @RegisterExtension final Nodes nodes = new Nodes();

  private final Node hub = nodes.listener();

  @Test
  void aProxyThatOpensTheTlsFailsWhereOneThatPassesItThroughDoesNot() {
    Node alice = nodes.dialer();

    DiallingTest.assertUnreachable(
        alice, nodes.proxy(hub.at(), Proxy.Mode.OPEN_TLS).address(), "signature does not match");
    assertThat(hub.hears().heard()).isEmpty();
    assertThat(alice.hears().heard()).isEmpty();

    alice.connect(nodes.proxy(hub.at(), Proxy.Mode.PASS_THROUGH).address());
    alice.reaches(hub);
  }

  @Test
  void aListenerThatOnlyClaimsAKeyIsRefused() {
    Signer pretender = claiming(hub.key().publicKey());
    PeerAddress at = Nodes.listen(nodes.bus(pretender, WireLimits.DEFAULTS), hub.address(), 0);
    Node alice = nodes.dialer();

    DiallingTest.assertUnreachable(alice, at, "signature does not match");
    assertThat(alice.hears().heard()).isEmpty();
  }

  @Test
  void aDialerThatOnlyClaimsAKeyIsRefusedAndDisplacesNobody() {
    Node alice = nodes.dialer();
    alice.connect(hub.at());
    TcpBus pretender = nodes.bus(claiming(alice.key().publicKey()), WireLimits.DEFAULTS);

    assertThatThrownBy(() -> pretender.connect(hub.at()).join())
        .hasMessageContaining("signature does not match");
    hub.reaches(alice);
  }

  @Test
  void aProofFromAnEarlierConnectionIsRefused() throws IOException {
    ScriptedPeer first = nodes.stranger(hub);
    Hello hello = first.hello(Samples.newWord());
    Frame.Proof proof = first.greet(hello).prove(Role.DIALER, first.key());
    ScriptedPeer second = nodes.stranger(hub);

    second.greet(hello);
    second.send(proof);

    second.expectShutdown(Reason.BAD_SIGNATURE, "signature");
  }

  @Test
  void aProofForTheOtherRoleIsRefused() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);

    peer.send(peer.greet(peer.hello(Samples.newWord())).prove(Role.LISTENER, peer.key()));

    peer.expectShutdown(Reason.BAD_SIGNATURE, "signature");
  }

  @Test
  void aKeyOffTheCurveIsRefused() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);
    PublicKey offCurve = new PublicKey(Bytes32.ZERO, Bytes32.ZERO);

    Handshake handshake = peer.greet(Handshake.hello(offCurve, Bytes32.ZERO, Bytes32.ZERO));
    peer.send(handshake.prove(Role.DIALER, peer.key()));

    peer.expectShutdown(Reason.BAD_SIGNATURE, "signature");
  }

  @Test
  void anEnvelopeBeforeTheProofIsRefused() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);

    peer.greet(peer.hello(Samples.newWord()));
    peer.send(Samples.numbered(peer.address(), hub.address(), 1));

    peer.expectShutdown(Reason.UNEXPECTED_MESSAGE, "Proof");
    assertThat(hub.hears().heard()).isEmpty();
  }

  @Test
  void aLaterReleaseSettlesOnTheCommonVersionAndFeatures() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);

    Handshake handshake = peer.greet(hello(peer.key(), 1, 7, -1, 1));
    peer.prove(handshake);

    assertThat(handshake.version()).isEqualTo(Handshake.MAX_VERSION);
    assertThat(handshake.features()).isEqualTo(Handshake.FEATURES);
    hub.hears().awaitExactly(new Recorder.Connected(peer.address()));
  }

  @Test
  void anEarlierReleaseIsNotSentAMessageThatItWouldEndTheConnectionFor() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);
    peer.prove(peer.greet(hello(peer.key(), 1, 1, 0, 1)));
    hub.hears().awaitExactly(new Recorder.Connected(peer.address()));
    Envelope known = Samples.numbered(hub.address(), peer.address(), 1);

    hub.bus()
        .publish(
            new Envelope(
                hub.address(),
                peer.address(),
                new GaslessMessage.FeeRequest(
                    new ChannelId(word(1)), Address.ZERO, GaslessMessage.Service.CLOSE)));
    hub.bus().publish(known);

    assertThat(hub.bus().lacks(peer.address(), Feature.GASLESS)).isTrue();
    assertThat(peer.read()).isEqualTo(new Frame.Delivery(known));
  }

  @Test
  void withNoCommonVersionBothRangesAreNamed() throws IOException {
    ScriptedPeer peer = nodes.stranger(hub);

    peer.send(hello(peer.key(), 6, 7, 0, 1));

    peer.expectShutdown(Reason.UNSUPPORTED_VERSION, "6 to 7, and the listener 1 to 1");
  }

  @Test
  void tlsBeforeVersion13IsRefused() {
    assertThatThrownBy(() -> new ScriptedPeer(Samples.newKey(), hub.at(), "TLSv1.2"))
        .isInstanceOf(IOException.class);
  }

  @Test
  void theDigestIsTheDocumentedEip712One() throws IOException {
    PrivateKey dialer = new PrivateKey(word(1));
    PrivateKey listener = new PrivateKey(word(2));
    Handshake handshake =
        new Handshake(hello(dialer, 1, 1, 0, 3), hello(listener, 1, 1, 0, 4), word(5));
    String typedData =
        """
        {"types": {
           "EIP712Domain": [{"name": "name", "type": "string"}, {"name": "version", "type": "string"}],
           "Handshake": [
             {"name": "role", "type": "uint8"},
             {"name": "dialer", "type": "address"}, {"name": "listener", "type": "address"},
             {"name": "dialerNonce", "type": "bytes32"}, {"name": "listenerNonce", "type": "bytes32"},
             {"name": "certificateHash", "type": "bytes32"},
             {"name": "version", "type": "uint32"}, {"name": "features", "type": "uint64"}]},
         "primaryType": "Handshake",
         "domain": {"name": "Sluice", "version": "1"},
         "message": {"role": 1, "dialer": "%s", "listener": "%s", "dialerNonce": "%s",
           "listenerNonce": "%s", "certificateHash": "%s", "version": 1, "features": 0}}
        """
            .formatted(dialer.address(), listener.address(), word(3), word(4), word(5));

    Bytes32 digest = handshake.digest(Role.DIALER);

    assertThat(digest)
        .isEqualTo(Bytes32.of(new StructuredDataEncoder(typedData).hashStructuredData()));
    assertThat(Path.of(System.getProperty("sluice.checkout"), "docs/internals/wire.md"))
        .content(StandardCharsets.UTF_8)
        .contains(digest.toString());
  }

  private static Hello hello(Signer key, long min, long max, long features, long nonce) {
    return new Hello(min, max, features, key.publicKey(), word(nonce), Bytes32.ZERO);
  }

  private static Bytes32 word(long value) {
    return new Bytes32(0, 0, 0, value);
  }

  private static Signer claiming(PublicKey claimed) {
    PrivateKey real = Samples.newKey();
    return new Signer() {
      @Override
      public PublicKey publicKey() {
        return claimed;
      }

      @Override
      public Address address() {
        return claimed.address();
      }

      @Override
      public Signature sign(Bytes32 digest) {
        return real.sign(digest);
      }
    };
  }
}
