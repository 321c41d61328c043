package io.sluice.it.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.SealedMessage;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.SealedMeta;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hex;
import io.sluice.protocol.value.LockHash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java opens what eciesjs has sealed, and the other way round. Alice seals, and Bob opens. */
class SealingVectorsTest {
  private final JsonNode vectors =
      new ObjectMapper()
          .readTree(Vectors.CHECKOUT.resolve("docs/internals/sealing-vectors.json").toFile());
  private final PrivateKey alice = keyOf("alice");
  private final SealingKeyPair alices = new SealingKeyPair(alice);
  private final SealingKeyPair bobs = new SealingKeyPair(keyOf("bob"));

  SealingVectorsTest() throws IOException {}

  @Test
  void javaOpensTheVectors() {
    Bytes signedKey = bytes(vectors.at("/nodes/alice/signedKey"));
    assertThat(SignedSealingKey.parse(signedKey))
        .contains(SignedSealingKey.sign(alices.key(), alice));

    assertThat(vectors.get("messages")).isNotEmpty().allSatisfy(this::assertMessageOpens);
    assertThat(vectors.get("metadata")).isNotEmpty().allSatisfy(this::assertMetadataOpens);
  }

  @Test
  void eciesjsOpensWhatJavaSeals(@TempDir Path directory) throws Exception {
    SecureRandom random = new SecureRandom();
    for (JsonNode message : vectors.get("messages")) {
      SealedMessage.Part content =
          new SealedMessage.Part(message.get("type").asText(), bytes(message.get("payload")));
      SealedMessage.Part sealed =
          SealedMessage.seal(alice.address(), alices.key(), content, bobs.key(), random).get(0);
      ((ObjectNode) message).put("sealed", sealed.payload().toString());
    }
    for (JsonNode terms : vectors.get("metadata")) {
      LockNote note =
          SealedMeta.seal(terms.get("json").asText(), hashOf(terms), bobs.key(), random);
      ((ObjectNode) terms)
          .put("payeeData", note.payeeData().toString())
          .put("meta", Hex.format(note.meta().getBytes(UTF_8)));
    }
    Path file = Files.writeString(directory.resolve("sealed.json"), vectors.toString());

    Process node =
        new ProcessBuilder("node", "" + Vectors.CHECKOUT.resolve("scripts/sealing.js"), "" + file)
            .redirectErrorStream(true)
            .start();
    String printed = new String(node.getInputStream().readAllBytes(), UTF_8);
    assertThat(node.waitFor()).as(printed).isZero();
  }

  private void assertMessageOpens(JsonNode message) {
    Contact from = new Contact(alice.address(), alice.address());
    Relayed relayed =
        Relayed.sign(
            alice,
            from.hub(),
            from,
            Instant.EPOCH,
            SealedMessage.WHOLE,
            bytes(message.get("sealed")));
    assertThat(SealedMessage.open(relayed, bobs))
        .contains(
            new ReceivedMessage(
                from,
                alices.key(),
                Instant.EPOCH,
                message.get("type").asText(),
                bytes(message.get("payload"))));
  }

  private void assertMetadataOpens(JsonNode terms) {
    LockNote note =
        new LockNote(
            LockNote.Purpose.TRANSFER,
            List.of(),
            bytes(terms.get("payeeData")),
            new String(bytes(terms.get("meta")).toBytes(), UTF_8));
    assertThat(SealedMeta.readBy(bobs, hashOf(terms), note)).isEqualTo(terms.get("json").asText());
  }

  private PrivateKey keyOf(String name) {
    return new PrivateKey(Bytes32.parse(vectors.at("/nodes/" + name + "/key").asText()));
  }

  private static LockHash hashOf(JsonNode terms) {
    return LockHash.parse(terms.get("lockHash").asText());
  }

  private static Bytes bytes(JsonNode hex) {
    return Bytes.of(HexFormat.of().parseHex(hex.asText().substring(2)));
  }
}
