package io.sluice.api.setting;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/** Where a setting holds. With all three absent, that is the whole node. */
public record SettingScope(
    @Nullable Long chainId, @Nullable Address assetId, @Nullable ChannelId channelAddress) {}
