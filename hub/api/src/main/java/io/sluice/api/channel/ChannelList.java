package io.sluice.api.channel;

import java.util.List;

/**
 * A page of channels.
 *
 * @param total how many fit, on all pages
 */
public record ChannelList(long total, List<ChannelSummary> channels) {}
