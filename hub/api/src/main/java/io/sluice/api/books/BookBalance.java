package io.sluice.api.books;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * The books of one asset. The first three amounts are holdings at the end of the period, and those
 * from {@code received} to {@code netOfGas} are sums over it.
 *
 * @param channels the node's side of all its channels
 * @param inTransit credits in the ledger, and what has left the wallet unconfirmed, less what has
 *     arrived so
 * @param idle what is now in channels whose funds have not moved for a day
 * @param fees what the node has earned by forwarding, submitting and selling capacity
 * @param exchanged what a hub's exchanges took in, less what they paid out
 * @param gas zero in a token, since the chain's coin pays for it
 * @param net all income less all costs in this asset
 * @param netOfGas in a token, net less all of the chain's gas at its coin price; null with none
 * @param difference what the channels hold now, less what all entries say that they hold
 * @param pending whether funds were moving during the call, which may explain a difference
 */
public record BookBalance(
    long chainId,
    Address assetId,
    BigInteger wallet,
    BigInteger channels,
    BigInteger inTransit,
    BigInteger idle,
    BigInteger received,
    BigInteger sent,
    BigInteger fees,
    BigInteger feesPaid,
    BigInteger exchanged,
    BigInteger losses,
    BigInteger gas,
    BigInteger net,
    @Nullable BigInteger netOfGas,
    BigInteger difference,
    boolean pending) {}
