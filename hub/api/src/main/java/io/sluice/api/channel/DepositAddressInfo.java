package io.sluice.api.channel;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** What is sent to the address is credited to this node's side, less the fee. */
@SchemaName("DepositAddress")
public record DepositAddressInfo(Address address, Amount fee) {}
