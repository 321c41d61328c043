// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

/* solhint-disable no-inline-assembly, avoid-low-level-calls */

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// A token with one of the quirks that real ones have.
contract OddToken is ERC20("Odd Token", "ODD") {
    enum Quirk {
        None,
        ReturnsNothing,
        ReturnsFalse,
        MovesThenReturnsFalse,
        NeedsZeroAllowanceFirst,
        TakesOnePercent,
        BurnsAllGas,
        CallsBack
    }

    Quirk private _quirk;
    bytes private _callback;
    mapping(address account => bool) private _blocked;

    /// What the ledger answered to the last call back.
    bytes public answer;

    error Refused();

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function setQuirk(Quirk quirk) external {
        _quirk = quirk;
    }

    function setCallback(bytes calldata data) external {
        _callback = data;
    }

    function setBlocked(address account, bool blocked) external {
        _blocked[account] = blocked;
    }

    function approve(address spender, uint256 amount) public override returns (bool) {
        if (_quirk == Quirk.NeedsZeroAllowanceFirst) {
            require(amount == 0 || allowance(msg.sender, spender) == 0, Refused());
        }
        return super.approve(spender, amount);
    }

    function transfer(address to, uint256 amount) public override returns (bool) {
        return _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) public override returns (bool) {
        _spendAllowance(from, msg.sender, amount);
        return _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private returns (bool) {
        require(!_blocked[to], Refused());
        Quirk quirk = _quirk;
        if (quirk == Quirk.ReturnsFalse) {
            return false;
        }
        _transfer(from, to, amount);
        if (quirk == Quirk.TakesOnePercent) {
            _burn(to, amount / 100);
        } else if (quirk == Quirk.CallsBack) {
            (, answer) = msg.sender.call(_callback);
        } else if (quirk == Quirk.BurnsAllGas) {
            assembly ("memory-safe") {
                invalid()
            }
        } else if (quirk == Quirk.ReturnsNothing) {
            assembly ("memory-safe") {
                return(0, 0)
            }
        }
        return quirk != Quirk.MovesThenReturnsFalse;
    }
}
