package io.sluice.api.node;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.NullShown;
import io.sluice.protocol.value.Address;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A node that this one knows.
 *
 * @param endpoint the host and port that this node dials, if it does
 * @param failure why the last try to connect failed
 * @param activeAt when funds last moved in one of its channels
 */
public record PeerInfo(
    Address address,
    @NullShown @Nullable String endpoint,
    boolean connected,
    @Nullable FailureInfo failure,
    @Nullable Instant activeAt) {}
