// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

/// Reads packed locks: id (8 bytes), asset (20), amount (16), hash (32), expiry (8), big-endian.
library Locks {
    uint256 internal constant PACKED_LENGTH = 84;

    function read(
        bytes calldata locks,
        uint256 offset
    ) internal pure returns (address asset, uint128 amount, bytes32 hash, uint64 expiry) {
        bytes calldata lock = locks[offset:offset + PACKED_LENGTH];
        asset = address(bytes20(lock[8:28]));
        amount = uint128(bytes16(lock[28:44]));
        hash = bytes32(lock[44:76]);
        expiry = uint64(bytes8(lock[76:84]));
    }
}
