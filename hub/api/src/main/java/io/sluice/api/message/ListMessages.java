package io.sluice.api.message;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code message_list}.
 *
 * @param after the cursor of the page before
 */
@ApiMethod(
    name = "message_list",
    summary = "Gives the messages of a type that have arrived, or waits for one.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListMessages(
    String type,
    @Digits @Range @Nullable Long after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit,
    @Range(max = 300) @Nullable Duration waitSeconds)
    implements Request<MessagePage> {
  public ListMessages(String type) {
    this(type, null, null, null);
  }

  public ListMessages withAfter(@Nullable Long after) {
    return Records.with(this, "after", after);
  }

  public ListMessages withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public ListMessages withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
