package io.sluice.it.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/**
 * What a test must know of a recorded network, whose nodes are the hub, Alice and Bob.
 *
 * @param stoppedAt by the network's clock, in seconds
 * @param payToken Alice's, with a budget. It has opened the stream.
 * @param locks Alice's open bare transfers to Bob, as he sees them, by their pre-images
 * @param answers what each node said of itself last, by its name
 */
record Notes(
    long stoppedAt,
    int hubPort,
    int shopPort,
    int servicePort,
    String token,
    String aliceChannel,
    String bobChannel,
    String disputedChannel,
    String payToken,
    String revokedToken,
    JsonNode openInvoice,
    JsonNode heldInvoice,
    JsonNode spentProof,
    String stream,
    Map<String, JsonNode> locks,
    Map<String, List<Answer>> answers) {
  /** A call that changes nothing, and its result. */
  record Answer(String method, JsonNode params, JsonNode result) {}
}
