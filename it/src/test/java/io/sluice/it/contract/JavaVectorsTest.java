package io.sluice.it.contract;

import static io.sluice.it.contract.Vectors.ALL;
import static io.sluice.it.contract.Vectors.CHANNEL;
import static io.sluice.it.contract.Vectors.assertAgrees;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** Java and ethers agree on every digest and signature. */
class JavaVectorsTest {
  @Test
  void theFileIsWhatEthersComputes() throws IOException, InterruptedException {
    Process node =
        new ProcessBuilder("node", Vectors.CHECKOUT.resolve("scripts/vectors.js").toString())
            .redirectErrorStream(true)
            .start();
    String printed = new String(node.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(node.waitFor()).as(printed).isZero();
    assertThat(Files.readString(Vectors.FILE)).isEqualToNormalizingNewlines(printed);
  }

  @Test
  void channelIdsAgree() {
    Vectors.of("channels")
        .forEach(vector -> assertAgrees(vector, Vectors.channel(vector).id().value()));
  }

  @Test
  void halvesAgree() {
    Vectors.of("halves")
        .forEach(vector -> assertAgrees(vector, CHANNEL.digestOf(Vectors.half(vector))));
  }

  @Test
  void withdrawalsAgree() {
    Vectors.of("withdrawals")
        .forEach(vector -> assertAgrees(vector, CHANNEL.digestOf(Vectors.withdrawal(vector))));
  }

  @Test
  void closesAgree() {
    JsonNode close = ALL.get("close");
    Half aliceHalf = Vectors.half(Vectors.halfNamed(close.at("/halves/0")));
    Half bobHalf = Vectors.half(Vectors.halfNamed(close.at("/halves/1")));
    assertAgrees(close, CHANNEL.closeDigest(aliceHalf, bobHalf));
  }

  @Test
  void disputeRequestsAgree() {
    assertAgrees(ALL.get("disputeRequest"), CHANNEL.disputeRequestDigest());
  }

  @Test
  void invoicesAgree() {
    Vectors.of("invoices")
        .forEach(vector -> assertAgrees(vector, Vectors.invoice(vector).digest()));
  }

  @Test
  void quotesAgree() {
    Vectors.of("quotes")
        .forEach(vector -> assertAgrees(vector, Vectors.quoteDigest(vector.get("message"))));
  }

  @Test
  void advertsAgree() {
    Vectors.of("adverts")
        .forEach(vector -> assertAgrees(vector, Vectors.advertDigest(vector.get("message"))));
  }

  @Test
  void streamOffersAndRelayedMessagesAgree() {
    assertAgrees(
        ALL.get("streamOffer"), Vectors.streamOffer(ALL.at("/streamOffer/message")).digest());
    assertThat(Vectors.relayed(ALL.at("/relayed/message")).signature())
        .isEqualTo(Vectors.signature(ALL.at("/relayed/signatures/0")));
  }

  @Test
  void aHighSIsRefused() {
    Bytes32 digest = Vectors.word(Vectors.halfNamed(ALL.at("/highS/half")), "digest");
    Signature mirrored = Vectors.signature(ALL.get("highS"));

    assertThat(Vectors.ALICE.publicKey().verifies(digest, mirrored)).isFalse();
    assertThat(mirrored.recoveryId(digest, Vectors.ALICE.address())).isEmpty();
  }
}
