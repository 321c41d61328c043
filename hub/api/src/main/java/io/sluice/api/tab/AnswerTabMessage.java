package io.sluice.api.tab;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code tab_answer}.
 *
 * @param maxTab the most that a tab may hold
 * @param idleSeconds after which a new tab closes if it is not used
 */
@ApiMethod(
    name = "tab_answer",
    summary = "Checks and answers a buyer's message about a tab.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record AnswerTabMessage(
    TabMessage message,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    @Positive Amount maxTab,
    @Range(min = 1, max = AnswerTabMessage.MAX_IDLE_SECONDS) @Nullable Duration idleSeconds)
    implements Request<TabAnswer> {
  public static final Duration DEFAULT_IDLE_TIME = Duration.ofMinutes(10);
  public static final long MAX_IDLE_SECONDS = 7 * 24 * 3_600;

  public AnswerTabMessage(TabMessage message, Address assetId, Amount maxTab) {
    this(message, assetId, null, maxTab, null);
  }

  public AnswerTabMessage withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public AnswerTabMessage withIdleSeconds(@Nullable Duration idleSeconds) {
    return Records.with(this, "idleSeconds", idleSeconds);
  }
}
