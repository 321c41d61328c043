package io.sluice.api.webhook;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import java.util.List;

@ApiMethod(
    name = "webhook_list",
    summary = "Lists the webhooks, and how their deliveries stand.",
    harmlessTwice = true)
public record ListWebhooks() implements Request<List<WebhookInfo>> {}
