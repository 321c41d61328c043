package io.sluice.hub.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.Peer;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Json;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.bus.Envelope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Alice and Bob talk through a hub. Bob is embedded, with a wallet that can only sign. */
class SealingTest extends NetworkFixture {
  private static final String ORDER = "order-of-a-blue-teapot";
  private static final String ADDRESS = "deliver-to-7-elm-street";
  private static final String LETTER = "a-letter-for-bob-alone";
  private static final String SESSION = "session-of-one-customer";

  /** What the hub must never hold, as it would be written. */
  private final List<String> secrets = new ArrayList<>(List.of(ORDER, ADDRESS, LETTER, SESSION));

  private final Map<String, String> held = new LinkedHashMap<>();
  private final List<WireTap> taps = new ArrayList<>();

  private TestNode hub;
  private TestNode alice;
  private TestNode bob;
  private String aliceChannel;
  private String bobChannel;

  @Test
  void aHubHoldsNothingOfWhatIsMeantForTheOtherEnd() throws IOException {
    hub = network.hub();
    alice = network.peer();
    bob = network.stopped(false, PolicyConfig.DEFAULT);
    try (WireTap aliceWire = tap(alice);
        WireTap bobWire = tap(bob);
        Peer peer = startBob()) {
      aliceChannel = open(alice, aliceWire);
      bobChannel = open(bob, bobWire);
      CompletableFuture.allOf(
              alice.deposit(aliceChannel, network.token, 100_000),
              hub.deposit(bobChannel, network.token, 50_000))
          .join();
      network.catchUp();

      aHubThatGivesItsOwnKeyForBobsGetsNothing(aliceWire);
      bobWire.hangUp();
      Network.eventually().until(() -> !hub.isConnectedTo(bob));
      Secret secret = newSecret();
      alice.call("chan_createTransfer", transferWith(secret));
      try (WireTap backAgain = tap(bob)) {
        bob.call("peer_connect", "peer", backAgain.endpoint());
        theLargestMetadataHasWaitedForBob(secret);
        theLargestMessageArrives();
        aStreamIsOpenedAndPaid(peer);
      }
    }
    taps.forEach(tap -> held.merge("wire", new String(tap.frames(), ISO_8859_1), String::concat));
    held.put("history", hub.call("pay_list").toString());
    held.put("events", hub.call("events_list", "after", "0").toString());
    hub.stop();
    held.put("database", filesIn(hub.directory.resolve("database")));

    assertThat(held.get("wire")).contains(new String(bob.address.toBytes(), ISO_8859_1));
    SoftAssertions.assertSoftly(
        softly ->
            held.forEach(
                (place, text) ->
                    softly
                        .assertThat(secrets.stream().filter(text::contains))
                        .as(place)
                        .isEmpty()));
  }

  private void aHubThatGivesItsOwnKeyForBobsGetsNothing(WireTap aliceWire) {
    SignedSealingKey own = SignedSealingKey.sign(new SealingKeyPair(hub.key).key(), hub.key);
    Bytes forged = new SignedSealingKey(bob.address, own.key(), own.signature()).toBytes();
    aliceWire.change =
        envelope ->
            envelope.message() instanceof Relayed answer && answer.type().equals("sluice.key")
                ? new Envelope(
                    hub.address,
                    alice.address,
                    Relayed.sign(
                        hub.key, hub.address, answer.to(), answer.sentAt(), answer.type(), forged))
                : envelope;
    String letter = Base64.getEncoder().encodeToString(LETTER.getBytes(UTF_8));
    String contact = bob.address + "@" + hub.address;
    List<CompletableFuture<JsonNode>> calls =
        List.of(
            alice.callAsync("chan_createTransfer", transferWith(newSecret())),
            alice.callAsync("stream_open", "offer", offer(), "budget", "900"),
            alice.callAsync("message_send", "recipient", contact, "type", "a", "payload", letter));
    Network.eventually()
        .until(
            () -> {
              network.advanceClock(Duration.ofSeconds(1));
              return calls.stream().allMatch(CompletableFuture::isDone);
            });

    calls.forEach(call -> assertThatThrownBy(call::join).hasMessageContaining("no key to seal"));
    assertThat(alice.call("pay_list")).isEmpty();
    aliceWire.change = UnaryOperator.identity();
    network.catchUp();
  }

  private void theLargestMessageArrives() {
    byte[] payload = new byte[4_096];
    new Random(1).nextBytes(payload);
    System.arraycopy(LETTER.getBytes(UTF_8), 0, payload, 0, LETTER.length());
    String sent = Base64.getEncoder().encodeToString(payload);
    secrets.add("test.note");

    JsonNode arrived = alice.message(bob.address + "@" + hub.address, bob, sent);
    assertThat(arrived.get("payload").asText()).isEqualTo(sent);
    assertThat(arrived.get("sender").asText()).isEqualTo(alice.address.toString());
  }

  private void aStreamIsOpenedAndPaid(Peer embedded) {
    String offer = offer();
    String id = alice.call("stream_open", "offer", offer, "budget", "900").get("streamId").asText();
    secrets.addAll(List.of(offer, id.substring(2), "sluice1"));
    List.of(alice, bob).forEach(side -> side.call("stream_report", "streamId", id, "bytes", 600));

    assertThat(alice.call("stream_close", "streamId", id).get("paid").asLong()).isEqualTo(600);
    assertThat(embedded.stream(id).join().memo()).isEqualTo(SESSION);
  }

  private String offer() {
    return bob.call(
            "stream_offer",
            "assetId",
            network.token,
            "pricePerHour",
            "0",
            "pricePerGiB",
            "" + (1 << 30),
            "maxUnpaid",
            "1000",
            "memo",
            SESSION)
        .get("offer")
        .asText();
  }

  private void theLargestMetadataHasWaitedForBob(Secret secret) {
    JsonNode meta = largestMeta();
    JsonNode arrived =
        Network.eventually()
            .until(() -> bob.transfers(bobChannel), open -> open.size() == 1)
            .get(0);
    assertThat(List.of(arrived, byRoutingId(alice), byRoutingId(bob)))
        .allSatisfy(transfer -> assertThat(transfer.get("meta")).isEqualTo(meta));
    held.put("locks", hub.transfers(aliceChannel) + " " + hub.transfers(bobChannel));

    bob.resolve(arrived, secret.value());
    Network.eventually().until(() -> alice.transfers(aliceChannel).isEmpty());
    for (TestNode end : List.of(alice, bob)) {
      assertThat(byRoutingId(end).get("meta")).isEqualTo(meta);
      assertThat(end.call("events_list", "after", "0").findValues("meta")).contains(meta);
    }
  }

  /** 2,048 bytes that no compression would shorten much. */
  private static JsonNode largestMeta() {
    StringBuilder noise = new StringBuilder("é☕🍵");
    Random random = new Random(2);
    JsonNode meta;
    do {
      noise.append((char) random.nextInt(']', 0x7f));
      meta = Json.object().put("to", ADDRESS).put("routingId", ORDER).put("noise", "" + noise);
    } while (meta.toString().getBytes(UTF_8).length < 2_048);
    return meta;
  }

  private Object[] transferWith(Secret secret) {
    return new Object[] {
      "channelAddress",
      aliceChannel,
      "type",
      "HashlockTransfer",
      "assetId",
      network.token,
      "amount",
      "1000",
      "recipient",
      bob.address,
      "meta",
      largestMeta(),
      "details",
      Map.of("lockHash", secret.hash().toString())
    };
  }

  private static JsonNode byRoutingId(TestNode end) {
    return end.call("chan_getTransferStateByRoutingId", "routingId", ORDER);
  }

  private WireTap tap(TestNode peer) {
    taps.add(new WireTap(peer, hub));
    return taps.get(taps.size() - 1);
  }

  private Peer startBob() {
    Peer embedded =
        Peer.at(bob.directory).wallet(LibraryTest.walletOf(bob.key, bob.address)).start();
    bob.callThrough(
        new RpcClient(
            RunningNode.in(bob.directory).orElseThrow().apiUrl(), Home.apiTokenIn(bob.directory)));
    return embedded;
  }

  private static String open(TestNode peer, WireTap toHub) {
    return peer.call("chan_setup", "counterpartyIdentifier", toHub.endpoint())
        .get("channelAddress")
        .asText();
  }

  private static String filesIn(Path directory) throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        all.append(Files.readString(file, ISO_8859_1));
      }
    }
    return all.toString();
  }
}
