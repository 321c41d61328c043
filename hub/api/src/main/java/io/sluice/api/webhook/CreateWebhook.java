package io.sluice.api.webhook;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code webhook_create}.
 *
 * @param types whole types of event, or the word before the dot; none means all
 */
@ApiMethod(
    name = "webhook_create",
    summary = "Has the node post its events to a URL. The secret is given only this once.")
public record CreateWebhook(String url, @Nullable List<String> types)
    implements Request<CreatedWebhook> {
  public CreateWebhook(String url) {
    this(url, null);
  }

  public CreateWebhook withTypes(@Nullable List<String> types) {
    return Records.with(this, "types", types);
  }
}
