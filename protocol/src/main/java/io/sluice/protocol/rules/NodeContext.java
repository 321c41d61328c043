package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.risk.NodeRisks;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The node around a channel, at the moment of one decision.
 *
 * @param assets those that the node carries on the channel's chain
 * @param hub whether the node forwards locks and submits withdrawals for others
 * @param restores how often the node has found its data to be old
 * @param connected whether the counterparty is
 * @param guarded whether a watchtower has the channel
 * @param unsecuredLimit by asset, the most that a peer with no gas trusts the counterparty to
 *     settle
 * @param restriction by asset, the operator's bar on new payments in this channel
 * @param revealed the secrets seen in the chain's logs, confirmed or not
 */
public record NodeContext(
    Signer signer,
    Timing timing,
    Map<Address, AssetRules> assets,
    boolean hub,
    Router router,
    NodeRisks risks,
    long restores,
    ChainView chain,
    boolean connected,
    boolean guarded,
    Function<Address, Amount> unsecuredLimit,
    Function<Address, Restriction> restriction,
    Function<LockHash, Optional<Secret>> revealed) {}
