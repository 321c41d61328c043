// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {TestToken} from "./TestToken.sol";

/// The test token with the symbol and the decimals of USDC, for tests of whole nodes.
contract TestDollar is TestToken {
    function symbol() public pure override returns (string memory) {
        return "USDC";
    }

    function decimals() public pure override returns (uint8) {
        return 6;
    }
}
