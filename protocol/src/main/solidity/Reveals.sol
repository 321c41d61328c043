// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {CountedLogs} from "./CountedLogs.sol";
import {Locks} from "./Locks.sol";

/// Records when each secret first reached the chain. One record serves every channel, so a lock
/// pays, or does not, on all hops alike.
abstract contract Reveals is CountedLogs {
    /// Zeros where nothing is recorded. The block tells a reader where to find the secret's log.
    struct Reveal {
        uint64 time;
        uint64 blockNumber;
    }

    mapping(bytes32 hash => Reveal) private _reveals;

    event Revealed(uint256 logNumber, bytes32 indexed hash, bytes32 secret, uint64 time);

    error LockStillOpen(bytes32 hash, uint64 expiry);

    /// Records these secrets. One that is already recorded keeps its time.
    function reveal(bytes32[] calldata secrets) external {
        for (uint256 i = 0; i < secrets.length; ++i) {
            bytes32 hash = sha256(abi.encodePacked(secrets[i]));
            if (_reveals[hash].time == 0) {
                _reveals[hash] = Reveal(uint64(block.timestamp), uint64(block.number));
                emit Revealed(_nextLog(), hash, secrets[i], uint64(block.timestamp));
            }
        }
    }

    function revealsOf(bytes32[] calldata hashes) external view returns (Reveal[] memory reveals) {
        reveals = new Reveal[](hashes.length);
        for (uint256 i = 0; i < hashes.length; ++i) {
            reveals[i] = _reveals[hashes[i]];
        }
    }

    /// What the locks pay of each asset; a repeated asset has its sum at its first place. It
    /// reverts unless every lock is decided, so a later call gets the same sums.
    function _unlocked(
        bytes calldata locks,
        address[] memory assets
    ) internal view returns (uint256[] memory sums) {
        sums = new uint256[](assets.length);
        for (uint256 start = 0; start < locks.length; start += Locks.PACKED_LENGTH) {
            (address asset, uint128 amount, bytes32 hash, uint64 expiry) = Locks.read(locks, start);
            if (!_pays(hash, expiry)) {
                continue;
            }
            for (uint256 i = 0; i < assets.length; ++i) {
                if (assets[i] == asset) {
                    sums[i] += amount;
                    break;
                }
            }
        }
    }

    function _pays(bytes32 hash, uint64 expiry) private view returns (bool timely) {
        uint64 time = _reveals[hash].time;
        timely = time != 0 && time < expiry;
        require(timely || block.timestamp >= expiry, LockStillOpen(hash, expiry));
    }
}
