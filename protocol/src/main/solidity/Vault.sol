// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {CountedLogs} from "./CountedLogs.sol";
import {NATIVE_COIN} from "./Types.sol";

/// Moves funds in and out. A payout that fails becomes a credit, and holds up no other.
abstract contract Vault is CountedLogs, ReentrancyGuardTransient {
    struct Payout {
        address recipient;
        address asset;
        uint256 amount;
    }

    /// What one transfer may use. A claim has no such limit.
    uint256 private constant TRANSFER_GAS = 200_000;

    /// A transfer, and recording its failure, with room for storage to become dearer.
    uint256 private constant PAYOUT_GAS = TRANSFER_GAS + 60_000;

    mapping(address owner => mapping(address asset => uint256)) public creditOf;

    event Credited(uint256 logNumber, address indexed owner, address asset, uint256 amount);
    event Claimed(
        uint256 logNumber,
        address indexed owner,
        address asset,
        uint256 amount,
        address recipient
    );

    error WrongValue();
    error BadRecipient();
    error NothingToClaim();
    error NotAllowed();
    error TooLittleGas();

    /// Pays a whole credit. Anyone may send it to its owner, and only the owner elsewhere.
    function claim(address owner, address asset, address recipient) external nonReentrant {
        require(recipient == owner || msg.sender == owner, NotAllowed());
        require(_canBePaid(recipient), BadRecipient());
        uint256 amount = creditOf[owner][asset];
        require(amount != 0, NothingToClaim());
        creditOf[owner][asset] = 0;
        emit Claimed(_nextLog(), owner, asset, amount, recipient);
        _transfer(recipient, asset, amount);
    }

    /// Only for the ledger itself. A call of its own limits a transfer's gas, and undoes all of a
    /// failed one: a token that moves funds and then reports failure is not paid twice.
    function isolatedTransfer(address recipient, address asset, uint256 amount) external {
        require(msg.sender == address(this), NotAllowed());
        _transfer(recipient, asset, amount);
    }

    /// Takes funds from the caller, and tells how much really arrived.
    function _collect(address asset, uint256 amount) internal returns (uint256) {
        if (asset == NATIVE_COIN) {
            require(msg.value == amount, WrongValue());
            return amount;
        }
        require(msg.value == 0, WrongValue());
        IERC20 token = IERC20(asset);
        uint256 before = token.balanceOf(address(this));
        SafeERC20.safeTransferFrom(token, msg.sender, address(this), amount);
        return token.balanceOf(address(this)) - before;
    }

    /// Demands gas for the worst case first. So the submitter cannot starve a good transfer into a
    /// credit, and a recipient that behaves only while gas is estimated cannot starve the rest.
    function _pay(Payout[] memory payouts) internal {
        uint256 gasNeeded = 0;
        for (uint256 i = 0; i < payouts.length; ++i) {
            gasNeeded += payouts[i].amount == 0 ? 0 : PAYOUT_GAS;
        }
        require(gasleft() >= gasNeeded, TooLittleGas());

        for (uint256 i = 0; i < payouts.length; ++i) {
            Payout memory payout = payouts[i];
            if (payout.amount != 0 && !_tryTransfer(payout)) {
                creditOf[payout.recipient][payout.asset] += payout.amount;
                emit Credited(_nextLog(), payout.recipient, payout.asset, payout.amount);
            }
        }
    }

    /// Funds sent to either of these addresses would be lost.
    function _canBePaid(address recipient) internal view returns (bool) {
        return recipient != address(0) && recipient != address(this);
    }

    function _tryTransfer(Payout memory payout) private returns (bool) {
        try
            this.isolatedTransfer{gas: TRANSFER_GAS}(payout.recipient, payout.asset, payout.amount)
        {
            return true;
        } catch {
            return false;
        }
    }

    function _transfer(address recipient, address asset, uint256 amount) private {
        if (asset == NATIVE_COIN) {
            Address.sendValue(payable(recipient), amount);
        } else {
            SafeERC20.safeTransfer(IERC20(asset), recipient, amount);
        }
    }
}
