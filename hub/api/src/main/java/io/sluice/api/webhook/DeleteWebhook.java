package io.sluice.api.webhook;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;

@ApiMethod(name = "webhook_delete", summary = "Ends a webhook, and drops its backlog.")
public record DeleteWebhook(String webhookId) implements Request<DeletedWebhook> {}
