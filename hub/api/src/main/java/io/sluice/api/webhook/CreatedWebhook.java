package io.sluice.api.webhook;

import io.sluice.api.mapping.Inline;

/**
 * A new webhook. Its secret comes first, as Jetty logs the last bytes of an answer at debug level.
 *
 * @param secret for a Standard Webhooks library, which checks each delivery with it
 */
public record CreatedWebhook(String secret, @Inline WebhookInfo info) {
  /** The secret stays out of logs. */
  @Override
  public String toString() {
    return "CreatedWebhook[" + info.webhookId() + "]";
  }
}
