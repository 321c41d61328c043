// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

interface ICredits {
    function creditOf(address owner, address asset) external view returns (uint256);
}

/// Reads many balances in one call.
contract Holdings {
    /// For each owner and, within it, each asset: the balance, then the credit at the ledger.
    function read(
        ICredits ledger,
        address[] calldata owners,
        address[] calldata assets
    ) external view returns (uint256[] memory figures) {
        figures = new uint256[](2 * owners.length * assets.length);
        for (uint256 i = 0; i < figures.length / 2; ++i) {
            address owner = owners[i / assets.length];
            address asset = assets[i % assets.length];
            figures[2 * i] = asset == address(0) ? owner.balance : IERC20(asset).balanceOf(owner);
            figures[2 * i + 1] = ledger.creditOf(owner, asset);
        }
    }
}
