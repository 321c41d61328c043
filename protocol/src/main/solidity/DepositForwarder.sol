// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IERC3009} from "@openzeppelin/contracts/interfaces/draft-IERC3009.sol";
import {Ledger} from "./Ledger.sol";
import {Channel, NATIVE_COIN} from "./Types.sol";

/// What a deposit address commits to. The fee goes to the other party's payout address.
struct DepositTerms {
    Channel channel;
    address party;
    address token;
    uint128 fee;
}

/// An EIP-3009 ReceiveWithAuthorization for a deposit address, valid from time 0.
struct Authorization {
    address from;
    uint8 v;
    uint256 value;
    uint256 validBefore;
    bytes32 nonce;
    bytes32 r;
    bytes32 s;
}

/// The code that every deposit address runs. It obeys only the factory, which checks the terms.
contract DepositForwarder {
    using SafeERC20 for IERC20;

    address private immutable FACTORY = msg.sender;
    Ledger public immutable LEDGER;

    error NotTheFactory();

    modifier onlyFactory() {
        require(msg.sender == FACTORY, NotTheFactory());
        _;
    }

    constructor(Ledger ledger) {
        LEDGER = ledger;
    }

    /// Only the payee can use such an authorisation, so nobody can part it from its deposit.
    function collect(address token, Authorization calldata signed) external onlyFactory {
        IERC3009(token).receiveWithAuthorization(
            signed.from,
            address(this),
            signed.value,
            0,
            signed.validBefore,
            signed.nonce,
            signed.v,
            signed.r,
            signed.s
        );
    }

    /// Leaves nothing behind, so that no later call can take a second fee from the same funds.
    function forward(DepositTerms calldata terms, address feeRecipient) external onlyFactory {
        IERC20 token = IERC20(terms.token);
        if (terms.fee != 0) {
            token.safeTransfer(feeRecipient, terms.fee);
        }
        uint128 rest = SafeCast.toUint128(token.balanceOf(address(this)));
        token.forceApprove(address(LEDGER), rest);
        LEDGER.deposit(terms.channel, terms.party, terms.token, rest);
    }

    function release(address asset, uint256 amount, address recipient) external onlyFactory {
        if (asset == NATIVE_COIN) {
            Address.sendValue(payable(recipient), amount);
        } else {
            IERC20(asset).safeTransfer(recipient, amount);
        }
    }
}
