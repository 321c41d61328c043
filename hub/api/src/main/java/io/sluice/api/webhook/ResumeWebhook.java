package io.sluice.api.webhook;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;

@ApiMethod(
    name = "webhook_resume",
    summary = "Lets a disabled webhook send again, and tries its backlog now.",
    harmlessTwice = true)
public record ResumeWebhook(String webhookId) implements Request<WebhookInfo> {}
