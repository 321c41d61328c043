package io.sluice.api.tab;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/**
 * What a seller answers to a {@link TabMessage}.
 *
 * @param key only for a new tab
 * @param credited whether the tab has the payment that the message named
 */
public record TabAnswer(
    Bytes32 tabId,
    TabInfo.Status status,
    Amount paid,
    Amount charged,
    @Nullable Secret key,
    @Nullable String invoice,
    @Nullable Boolean credited) {}
