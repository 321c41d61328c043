package io.sluice.hub.buyer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.x402.PaymentPayload;
import io.sluice.hub.x402.PaymentProof;
import io.sluice.hub.x402.PaymentRequired;
import io.sluice.hub.x402.PaymentRequirements;
import io.sluice.hub.x402.SettleResponse;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.net.http.HttpHeaders;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The exact text of the x402 headers and of a kept purchase. Here ' stands for ". */
class FormatsTest {
  private static final Bytes32 TICKET = Bytes32.parse("0x" + "11".repeat(32));
  private static final Secret PRE_IMAGE = new Secret(Bytes32.parse("0x" + "22".repeat(32)));
  private static final String PROOF =
      "'payload':{'preImage':'" + PRE_IMAGE.value() + "','ticket':'" + TICKET + "'}";
  private static final String OURS =
      "{'scheme':'sluice','network':'eip155:1','amount':'5','asset':'0xA','payTo':'0xB',"
          + "'maxTimeoutSeconds':300,"
          + "'extra':{'paymentFlow':'upfront','invoice':'sluice1','ticket':'"
          + TICKET
          + "'}}";

  @Test
  void aSellerWritesItsOfferAndItsReceipts() {
    PaymentRequirements price =
        new PaymentRequirements(
            X402.SCHEME,
            "eip155:1",
            "5",
            "0xA",
            "0xB",
            Duration.ofMinutes(5),
            new PaymentRequirements.Extra("upfront", "sluice1", TICKET));

    assertThat(
            X402.header(
                PaymentRequired.of(
                    "why",
                    new PaymentRequired.Resource("u", null),
                    List.of((ObjectNode) Mappings.toJson(price)))))
        .isEqualTo(
            header(
                "{'x402Version':2,'error':'why','resource':{'url':'u'},'accepts':[" + OURS + "]}"));
    assertThat(X402.header(new SettleResponse(true, "0xC", "eip155:1", "5", null)))
        .isEqualTo(
            header("{'success':true,'transaction':'0xC','network':'eip155:1','amount':'5'}"));
    assertThat(X402.header(new SettleResponse(false, "", "eip155:1", null, "proof_spent")))
        .isEqualTo(
            header(
                "{'success':false,'transaction':'','network':'eip155:1','errorReason':'proof_spent'}"));
  }

  @Test
  void aBuyerPassesOverOtherSchemesAndSendsBackWhatCame() {
    String accepted = OURS.replace("'payTo'", "'later':[1.50],'payTo'");
    String resource = "'resource':{'url':'u','mimeType':'text/plain'}";

    List<Purchase> offered =
        offeredIn(
            "{'x402Version':2,"
                + resource
                + ",'accepts':[{'scheme':'exact','extra':7},"
                + OURS.replace("'sluice'", "'upto'")
                + ","
                + accepted
                + "]}");

    assertThat(offered).hasSize(1);
    assertThat(offered.get(0).proofHeader(PRE_IMAGE))
        .isEqualTo(
            header("{'x402Version':2," + resource + ",'accepted':" + accepted + "," + PROOF + "}"));
    assertThat(offeredIn("{'x402Version':1,'accepts':[" + OURS + "]}")).isEmpty();
  }

  @Test
  void aSellerReadsOnlyTheVersionAndTheProof() {
    assertThat(proofIn(header("{'x402Version':2,'resource':7," + PROOF + "}")))
        .contains(new PaymentProof(PRE_IMAGE, TICKET));
    assertThat(proofIn(header("{'x402Version':1," + PROOF + "}"))).isEmpty();
    assertThat(proofIn(header("{'x402Version':2,'payload':{}}"))).isEmpty();
  }

  @Test
  void aKeptPurchaseIsReadBackUnlessItsFileIsOfAnotherVersion() {
    Purchase purchase = offeredIn("{'x402Version':2,'accepts':[" + OURS + "]}").get(0);
    String file = json("{'version':1,'resource':null,'accepted':" + OURS + "}");

    assertThat(PurchaseFile.textOf(purchase)).isEqualTo(file);
    assertThat(PurchaseFile.parse(file, purchase.paymentId())).contains(purchase);
    assertThat(PurchaseFile.parse(file.replaceFirst("1", "2"), purchase.paymentId())).isEmpty();
  }

  private static List<Purchase> offeredIn(String required) {
    return Purchase.offeredIn(
        X402.PAYMENT_REQUIRED,
        HttpHeaders.of(Map.of(X402.REQUIRED, List.of(header(required))), (name, value) -> true));
  }

  private static String header(String text) {
    return Base64.getEncoder().encodeToString(json(text).getBytes(StandardCharsets.UTF_8));
  }

  private static String json(String text) {
    return text.replace('\'', '"');
  }

  private static Optional<PaymentProof> proofIn(String header) {
    return X402.decode(header).flatMap(PaymentPayload::proofIn);
  }
}
