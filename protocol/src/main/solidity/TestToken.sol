// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC3009} from "@openzeppelin/contracts/token/ERC20/extensions/draft-ERC3009.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// The devnet's token. Anyone may mint it, so it is worth nothing. It takes EIP-3009
/// authorisations, and shows its domain as USDC does.
contract TestToken is ERC3009 {
    constructor() ERC20("Test Token", "TST") EIP712("Test Token", "1") {}

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function version() external view returns (string memory) {
        return _EIP712Version();
    }

    // solhint-disable-next-line func-name-mixedcase
    function DOMAIN_SEPARATOR() external view returns (bytes32) {
        return _domainSeparatorV4();
    }
}
