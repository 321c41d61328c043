package io.sluice.api.setting;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;

/** The settings of one channel. */
public record ChannelSettings(
    ChannelId channelAddress, ObjectNode values, Map<String, String> sources) {}
