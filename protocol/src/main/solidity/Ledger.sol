// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {Account, Accounts} from "./Accounts.sol";
import {Digests} from "./Digests.sol";
import {Halves} from "./Halves.sol";
import {Reveals} from "./Reveals.sol";
import {Channel, Half, Signature, SignedHalf, Withdrawal} from "./Types.sol";
import {Vault} from "./Vault.sol";

/// Holds the funds of every channel on one chain. It has no owner and cannot be upgraded.
contract Ledger is Reveals, Vault {
    using Accounts for Account;
    using Halves for Half;
    using Halves for Signature;
    using Halves for SignedHalf;

    enum Status {
        Unfunded,
        Open,
        Disputed,
        Concluded
    }

    /// A half that a payout would follow. The HalfHeld log in that block has all of it.
    struct HeldHalf {
        bytes32 hash;
        uint64 version;
        uint64 blockNumber;
    }

    struct State {
        Status status;
        uint64 deadline;
        // How many assets were deposited and are not yet paid out.
        uint64 unpaidAssets;
        HeldHalf alice;
        HeldHalf bob;
    }

    mapping(bytes32 channelId => State) private _states;
    mapping(bytes32 channelId => mapping(address asset => Account)) private _accounts;

    event Opened(
        uint256 logNumber,
        bytes32 indexed channelId,
        address indexed aliceSigner,
        address indexed bobSigner,
        address alicePayout,
        address bobPayout,
        uint32 disputeTimeout,
        bytes32 salt
    );
    event Deposited(
        uint256 logNumber,
        bytes32 indexed channelId,
        address party,
        address asset,
        uint128 total
    );
    event Withdrawn(
        uint256 logNumber,
        bytes32 indexed channelId,
        address party,
        address asset,
        uint128 total,
        address recipient,
        uint128 fee
    );
    event HalfHeld(uint256 logNumber, bytes32 indexed channelId, bytes32 indexed hash, Half half);
    /// Names the halves now held. Each is whole in the HalfHeld log with its hash, in its block.
    event Disputed(
        uint256 logNumber,
        bytes32 indexed channelId,
        uint64 deadline,
        bytes32 aliceHalfHash,
        uint64 aliceHalfBlock,
        bytes32 bobHalfHash,
        uint64 bobHalfBlock
    );
    event Concluded(uint256 logNumber, bytes32 indexed channelId);
    event PaidOut(
        uint256 logNumber,
        bytes32 indexed channelId,
        address asset,
        uint128 toAlice,
        uint128 toBob
    );

    error BadChannel();
    error NotAParty();
    error NotOpen();
    error NothingArrived();
    error BadWithdrawal();
    error DisputeOver();
    error NothingNewer();
    error NotDisputed();
    error DisputeNotOver();
    error WrongHalves();
    error CloseWithLocks();
    error FullyPaidOut();

    /// Funds the party with this signing address by what really arrives from the caller.
    function deposit(
        Channel calldata channel,
        address party,
        address asset,
        uint128 amount
    ) external payable nonReentrant {
        bytes32 id = Digests.ofChannel(channel);
        bool forAlice = _isAlice(channel, party);
        State storage state = _states[id];
        if (state.status == Status.Unfunded) {
            _open(id, channel);
        }
        require(state.status == Status.Open, NotOpen());

        uint256 arrived = _collect(asset, amount);
        require(arrived != 0, NothingArrived());
        Account storage account = _accounts[id][asset];
        if (!account.wasFunded()) {
            ++state.unpaidAssets;
        }
        uint128 total = account.addDeposit(forAlice, arrived);
        emit Deposited(_nextLog(), id, party, asset, total);
    }

    /// Carries out the payer's order, as far as a co-signed half of the payer's allows it.
    function withdraw(
        Channel calldata channel,
        SignedHalf calldata signed,
        Withdrawal calldata order,
        Signature calldata signature
    ) external nonReentrant {
        bytes32 id = Digests.ofChannel(channel);
        require(_states[id].status == Status.Open, NotOpen());
        bool byAlice = _isAlice(channel, order.payer);
        signed.coSignedHash(id, order.payer, byAlice ? channel.bobSigner : channel.aliceSigner);
        signature.requireBy(order.payer, Digests.ofWithdrawal(id, order));

        (, uint128 allowed) = signed.half.totalOf(order.asset);
        require(order.fromTotal < order.toTotal && order.toTotal <= allowed, BadWithdrawal());
        uint128 amount = order.toTotal - order.fromTotal;
        require(order.fee <= amount, BadWithdrawal());
        require(_canBePaid(order.recipient), BadRecipient());
        _accounts[id][order.asset].addWithdrawal(byAlice, order.fromTotal, order.toTotal);
        emit Withdrawn(
            _nextLog(),
            id,
            order.payer,
            order.asset,
            order.toTotal,
            order.recipient,
            order.fee
        );

        Payout[] memory payouts = new Payout[](2);
        payouts[0] = Payout(order.recipient, order.asset, amount - order.fee);
        payouts[1] = Payout(
            byAlice ? channel.bobPayout : channel.alicePayout,
            order.asset,
            order.fee
        );
        _pay(payouts);
    }

    /// Starts a dispute, or hands it newer halves. Each half is taken or left by itself, so nobody
    /// can make the call fail by getting in first with the other half.
    /// @param request a party's signed request; read only to start a dispute from another account
    function dispute(
        Channel calldata channel,
        SignedHalf calldata alice,
        SignedHalf calldata bob,
        Signature calldata request
    ) external nonReentrant {
        bytes32 id = Digests.ofChannel(channel);
        State storage state = _states[id];
        bool starts = state.status < Status.Disputed;
        if (starts) {
            require(
                _isParty(channel, msg.sender) ||
                    _isParty(channel, request.signerOf(Digests.ofDisputeRequest(id))),
                NotAParty()
            );
            state.status = Status.Disputed;
            state.deadline = uint64(block.timestamp) + channel.disputeTimeout;
        } else {
            require(
                state.status == Status.Disputed && block.timestamp < state.deadline,
                DisputeOver()
            );
        }

        bool takesAlice = starts || alice.half.version > state.alice.version;
        bool takesBob = starts || bob.half.version > state.bob.version;
        require(takesAlice || takesBob, NothingNewer());
        if (takesAlice) {
            bytes32 hash = alice.coSignedHash(id, channel.aliceSigner, channel.bobSigner);
            state.alice = _hold(id, alice.half, hash);
        }
        if (takesBob) {
            bytes32 hash = bob.coSignedHash(id, channel.bobSigner, channel.aliceSigner);
            state.bob = _hold(id, bob.half, hash);
        }
        emit Disputed(
            _nextLog(),
            id,
            state.deadline,
            state.alice.hash,
            state.alice.blockNumber,
            state.bob.hash,
            state.bob.blockNumber
        );
    }

    /// Pays out these assets on the held halves: those that a dispute ended with, or those of a
    /// close that left assets behind. It may be repeated for other assets.
    function settle(
        Channel calldata channel,
        Half calldata alice,
        Half calldata bob,
        address[] calldata assets
    ) external nonReentrant {
        bytes32 id = Digests.ofChannel(channel);
        State storage state = _states[id];
        require(state.status >= Status.Disputed, NotDisputed());
        if (state.status == Status.Disputed) {
            require(block.timestamp >= state.deadline, DisputeNotOver());
        }
        _requireHeld(state, Digests.halfHash(id, alice), Digests.halfHash(id, bob));
        _pay(_conclude(id, channel, alice, bob, assets));
    }

    /// Pays out these assets at once, on a co-signed Close. It may be repeated for other assets.
    function close(
        Channel calldata channel,
        Half calldata alice,
        Half calldata bob,
        Signature calldata aliceSignature,
        Signature calldata bobSignature,
        address[] calldata assets
    ) external nonReentrant {
        bytes32 id = Digests.ofChannel(channel);
        require(alice.locks.length == 0 && bob.locks.length == 0, CloseWithLocks());
        bytes32 aliceHash = alice.checkedHash(id, channel.aliceSigner);
        bytes32 bobHash = bob.checkedHash(id, channel.bobSigner);
        bytes32 digest = Digests.ofClose(id, aliceHash, bobHash);
        aliceSignature.requireBy(channel.aliceSigner, digest);
        bobSignature.requireBy(channel.bobSigner, digest);

        State storage state = _states[id];
        bool repeats = state.status == Status.Concluded;
        if (repeats) {
            _requireHeld(state, aliceHash, bobHash);
        }
        Payout[] memory payouts = _conclude(id, channel, alice, bob, assets);
        // Whoever left an asset out must not be the only one who can pay it out later.
        if (!repeats && state.unpaidAssets != 0) {
            state.alice = _hold(id, alice, aliceHash);
            state.bob = _hold(id, bob, bobHash);
        }
        _pay(payouts);
    }

    function channelIdOf(Channel calldata channel) external view returns (bytes32) {
        return Digests.ofChannel(channel);
    }

    function stateOf(bytes32 channelId) external view returns (State memory) {
        return _states[channelId];
    }

    function accountOf(bytes32 channelId, address asset) external view returns (Account memory) {
        return _accounts[channelId][asset];
    }

    function _open(bytes32 id, Channel calldata channel) private {
        require(
            channel.aliceSigner != channel.bobSigner &&
                !_isParty(channel, address(0)) &&
                _canBePaid(channel.alicePayout) &&
                _canBePaid(channel.bobPayout),
            BadChannel()
        );
        _states[id].status = Status.Open;
        emit Opened(
            _nextLog(),
            id,
            channel.aliceSigner,
            channel.bobSigner,
            channel.alicePayout,
            channel.bobPayout,
            channel.disputeTimeout,
            channel.salt
        );
    }

    function _hold(bytes32 id, Half calldata half, bytes32 hash) private returns (HeldHalf memory) {
        emit HalfHeld(_nextLog(), id, hash, half);
        return HeldHalf(hash, half.version, uint64(block.number));
    }

    /// Fixes the outcome if it is not yet fixed, and divides each listed asset that is still here.
    function _conclude(
        bytes32 id,
        Channel calldata channel,
        Half calldata alice,
        Half calldata bob,
        address[] memory assets
    ) private returns (Payout[] memory payouts) {
        uint256[] memory aliceUnlocked = _unlocked(alice.locks, assets);
        uint256[] memory bobUnlocked = _unlocked(bob.locks, assets);
        State storage state = _states[id];
        if (state.status != Status.Concluded) {
            state.status = Status.Concluded;
            emit Concluded(_nextLog(), id);
        }

        payouts = new Payout[](2 * assets.length);
        for (uint256 i = 0; i < assets.length; ++i) {
            address asset = assets[i];
            Account storage account = _accounts[id][asset];
            if (account.paidOut || !account.wasFunded()) {
                continue;
            }
            account.paidOut = true;
            --state.unpaidAssets;
            (uint128 alicePaid, ) = alice.totalOf(asset);
            (uint128 bobPaid, ) = bob.totalOf(asset);
            (uint128 toAlice, uint128 toBob) = account.divide(
                alicePaid + aliceUnlocked[i],
                bobPaid + bobUnlocked[i]
            );
            emit PaidOut(_nextLog(), id, asset, toAlice, toBob);
            payouts[2 * i] = Payout(channel.alicePayout, asset, toAlice);
            payouts[2 * i + 1] = Payout(channel.bobPayout, asset, toBob);
        }
    }

    function _requireHeld(State storage state, bytes32 aliceHash, bytes32 bobHash) private view {
        require(state.status != Status.Concluded || state.unpaidAssets != 0, FullyPaidOut());
        require(aliceHash == state.alice.hash && bobHash == state.bob.hash, WrongHalves());
    }

    function _isAlice(Channel calldata channel, address party) private pure returns (bool) {
        require(_isParty(channel, party), NotAParty());
        return party == channel.aliceSigner;
    }

    function _isParty(Channel calldata channel, address signer) private pure returns (bool) {
        return signer == channel.aliceSigner || signer == channel.bobSigner;
    }
}
