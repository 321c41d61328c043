// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {IERC3009} from "@openzeppelin/contracts/interfaces/draft-IERC3009.sol";
import {Authorization, DepositForwarder, DepositTerms} from "./DepositForwarder.sol";
import {Ledger} from "./Ledger.sol";
import {Channel, NATIVE_COIN} from "./Types.sol";

/// Gives each set of terms an address, and moves what arrives there into one ledger. It has no
/// owner, no storage and no funds, and the same runtime code for every ledger.
contract DepositFactory is ReentrancyGuardTransient {
    /// So that one bad token cannot hide the balances of the others.
    uint256 private constant BALANCE_GAS = 100_000;

    /// `amount` is what the address held, the fee included.
    event Forwarded(
        address indexed depositAddress,
        address indexed party,
        address token,
        uint256 amount,
        uint128 fee
    );
    event Refunded(
        address indexed depositAddress,
        address asset,
        uint256 amount,
        address recipient
    );

    error NotAParty();
    error NotAllowed();
    error BadRecipient();
    error BelowFee();
    error AuthorizationUnusable();
    error NothingToRefund();

    constructor(Ledger ledger) {
        new DepositForwarder(ledger);
    }

    /// Pays the fee, whoever calls, and deposits the rest of the address's balance for the party.
    function deposit(DepositTerms calldata terms) external nonReentrant {
        _forward(terms);
    }

    /// The same, after it has drawn the tokens from a wallet. If the deposit fails they stay there.
    function depositWithAuthorization(
        DepositTerms calldata terms,
        Authorization calldata signed
    ) external nonReentrant {
        // First, so that a wallet that backs out at the last moment wastes little gas.
        require(
            IERC20(terms.token).balanceOf(signed.from) >= signed.value &&
                !IERC3009(terms.token).authorizationState(signed.from, signed.nonce),
            AuthorizationUnusable()
        );
        _created(terms).collect(terms.token, signed);
        _forward(terms);
    }

    /// Pays the address's whole balance of an asset to the party's payout address, with no fee.
    /// Only the party may do so with what could be deposited, and only the payout address itself
    /// may name another recipient.
    function refund(
        DepositTerms calldata terms,
        address asset,
        address recipient
    ) external nonReentrant {
        (address payout, ) = _payouts(terms);
        if (msg.sender != payout) {
            require(recipient == payout, NotAllowed());
            require(
                msg.sender == terms.party || asset != terms.token || _hasEnded(terms.channel),
                NotAllowed()
            );
        }
        require(recipient != address(0), BadRecipient());
        DepositForwarder holder = _created(terms);
        uint256 amount = asset == NATIVE_COIN
            ? address(holder).balance
            : IERC20(asset).balanceOf(address(holder));
        require(amount != 0, NothingToRefund());
        emit Refunded(address(holder), asset, amount, recipient);
        holder.release(asset, amount, recipient);
    }

    /// Each holder's balance of the token beside it, or zero if that token does not answer.
    function balancesOf(
        address[] calldata tokens,
        address[] calldata holders
    ) external view returns (uint256[] memory balances) {
        balances = new uint256[](holders.length);
        for (uint256 i = 0; i < holders.length; ++i) {
            try IERC20(tokens[i]).balanceOf{gas: BALANCE_GAS}(holders[i]) returns (uint256 held) {
                balances[i] = held;
            } catch {
                continue;
            }
        }
    }

    function addressOf(DepositTerms calldata terms) public view returns (address) {
        return Clones.predictDeterministicAddress(_forwarder(), keccak256(abi.encode(terms)));
    }

    function _forward(DepositTerms calldata terms) private {
        (, address feeRecipient) = _payouts(terms);
        address holder = addressOf(terms);
        uint256 amount = IERC20(terms.token).balanceOf(holder);
        require(amount > terms.fee, BelowFee());
        emit Forwarded(holder, terms.party, terms.token, amount, terms.fee);
        _created(terms).forward(terms, feeRecipient);
    }

    function _created(DepositTerms calldata terms) private returns (DepositForwarder) {
        address holder = addressOf(terms);
        if (holder.code.length == 0) {
            Clones.cloneDeterministic(_forwarder(), keccak256(abi.encode(terms)));
        }
        return DepositForwarder(holder);
    }

    function _hasEnded(Channel calldata channel) private view returns (bool) {
        Ledger ledger = DepositForwarder(_forwarder()).LEDGER();
        return ledger.stateOf(ledger.channelIdOf(channel)).status >= Ledger.Status.Disputed;
    }

    /// The first contract that this one created. An immutable would change the runtime code.
    function _forwarder() private view returns (address) {
        bytes32 hash = keccak256(abi.encodePacked(hex"d694", address(this), hex"01"));
        return address(uint160(uint256(hash)));
    }

    function _payouts(
        DepositTerms calldata terms
    ) private pure returns (address own, address other) {
        Channel calldata channel = terms.channel;
        if (terms.party == channel.aliceSigner) {
            return (channel.alicePayout, channel.bobPayout);
        }
        require(terms.party == channel.bobSigner, NotAParty());
        return (channel.bobPayout, channel.alicePayout);
    }
}
