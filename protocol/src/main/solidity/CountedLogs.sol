// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

/// Numbers every log of the ledger 1, 2, 3, ... in its first data word, so that a watcher notices
/// any log that its provider leaves out.
abstract contract CountedLogs {
    /// The number of the newest log.
    uint256 public logCount;

    function _nextLog() internal returns (uint256) {
        unchecked {
            return ++logCount;
        }
    }
}
