// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// The devnet's token. Anyone may mint it, so it is worth nothing.
contract TestToken is ERC20("Test Token", "TST") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}
