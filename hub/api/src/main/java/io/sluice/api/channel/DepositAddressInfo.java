package io.sluice.api.channel;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/**
 * What is sent to the address is credited to this node's side, less the fee.
 *
 * @param recoveryCode with the node's key, all that a refund needs
 */
@SchemaName("DepositAddress")
public record DepositAddressInfo(Address address, Amount fee, String recoveryCode) {}
