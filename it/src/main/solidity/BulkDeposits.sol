// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// Funds many of a benchmark's channels in one transaction. Anyone can take its tokens.
contract BulkDeposits {
    uint256 private constant DEPOSIT_BYTES = 4 + 9 * 32;

    /// Takes the calldata of the ledger's `deposit`, many times over.
    function depositAll(IERC20 token, address ledger, bytes calldata deposits) external {
        SafeERC20.forceApprove(token, ledger, type(uint256).max);
        for (uint256 start = 0; start < deposits.length; start += DEPOSIT_BYTES) {
            Address.functionCall(ledger, deposits[start:start + DEPOSIT_BYTES]);
        }
    }
}
