package io.sluice.api.setting;

import io.sluice.protocol.value.Address;
import java.util.List;

/** All the peers that are banned now. */
public record BannedPeers(List<Address> banned) {}
