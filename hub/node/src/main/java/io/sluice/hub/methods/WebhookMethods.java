package io.sluice.hub.methods;

import io.sluice.api.webhook.CreateWebhook;
import io.sluice.api.webhook.CreatedWebhook;
import io.sluice.api.webhook.DeleteWebhook;
import io.sluice.api.webhook.DeletedWebhook;
import io.sluice.api.webhook.ListWebhooks;
import io.sluice.api.webhook.ResumeWebhook;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.call.Caller;
import io.sluice.hub.json.Errors;
import io.sluice.hub.webhook.Webhooks;
import io.sluice.protocol.paste.Pasted;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Webhooks. Even the list is for an admin alone, since a URL may hold a secret. */
public record WebhookMethods(Webhooks webhooks) implements Methods {
  public CompletableFuture<CreatedWebhook> create(CreateWebhook request, Caller caller) {
    String url = Errors.parse("url", request.url(), WebUrls::check);
    List<String> types = EventMethods.filterOf(request.types(), null, caller).types();
    return webhooks
        .create(url, types.stream().distinct().toList())
        .thenApply(
            made ->
                made.orElseThrow(
                    () ->
                        Errors.invalid(
                            "url",
                            "a node has at most " + Webhooks.MOST + " webhooks: delete one")));
  }

  public CompletableFuture<List<WebhookInfo>> list(ListWebhooks request) {
    return CompletableFuture.completedFuture(webhooks.all());
  }

  public CompletableFuture<WebhookInfo> resume(ResumeWebhook request) {
    return webhooks.resume(idIn(request.webhookId())).orElseThrow(WebhookMethods::unknown);
  }

  public CompletableFuture<DeletedWebhook> delete(DeleteWebhook request) {
    String id = idIn(request.webhookId());
    return webhooks
        .delete(id)
        .thenApply(
            found -> {
              if (!found) {
                throw unknown();
              }
              return new DeletedWebhook(id);
            });
  }

  private static String idIn(String pasted) {
    return Errors.parse("webhookId", pasted, Pasted::word);
  }

  private static RuntimeException unknown() {
    return Errors.invalid("webhookId", "the node has no such webhook");
  }
}
