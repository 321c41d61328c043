package io.sluice.hub.buyer;

import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Sends a buyer's messages about its tabs to one seller. */
record TabMessenger(HttpClient http, Scheduler scheduler, URI url) {
  private static final Duration TIME_LIMIT = Duration.ofSeconds(30);
  private static final int MAX_ANSWER_BYTES = 16 << 10;
  private static final int OK = 200;

  TabAnswer open(Amount amount) throws IOException, InterruptedException {
    return send(new TabMessage(TabMessage.OPEN, null, amount, null, null));
  }

  TabAnswer send(TabKey key, String action, @Nullable Amount amount, @Nullable LockHash payment)
      throws IOException, InterruptedException {
    return send(new TabMessage(action, key.tabId(), amount, payment, key.macOfMessage(action)));
  }

  private TabAnswer send(TabMessage message) throws IOException, InterruptedException {
    HttpResponse<InputStream> answer =
        http.send(
            HttpRequest.newBuilder(url)
                .timeout(TIME_LIMIT)
                .header(TabOffer.MESSAGE, X402.header(message))
                .header("Cache-Control", "no-cache")
                .build(),
            HttpResponse.BodyHandlers.ofInputStream());
    // The request's own time limit ends with the answer's head.
    Cancellable limit = scheduler.after(TIME_LIMIT, () -> abandon(answer.body()));
    try (limit;
        InputStream body = answer.body()) {
      String text = new String(body.readNBytes(MAX_ANSWER_BYTES), StandardCharsets.UTF_8);
      if (answer.statusCode() != OK) {
        throw new IOException(
            "the seller answered a message about its tab with status " + answer.statusCode());
      }
      return Mappings.fromJson(Json.reread(text), TabAnswer.class);
    } catch (UncheckedIOException | IllegalArgumentException malformed) {
      throw new IOException(
          "the seller's answer to a message about its tab is malformed", malformed);
    }
  }

  private static void abandon(InputStream body) {
    try {
      body.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
