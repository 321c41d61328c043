// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

/* solhint-disable no-inline-assembly, avoid-low-level-calls, no-complex-fallback */

/// A payout address that takes the native coin badly.
contract OddRecipient {
    enum Manner {
        Accepts,
        Reverts,
        BurnsAllGas,
        RevertsWithHugeData,
        NeedsMuchGas,
        CallsBack
    }

    Manner private _manner;
    bytes private _callback;

    /// What the ledger answered to the last call back.
    bytes public answer;

    error Refused();

    receive() external payable {
        Manner manner = _manner;
        require(manner != Manner.Reverts, Refused());
        if (manner == Manner.BurnsAllGas) {
            assembly ("memory-safe") {
                invalid()
            }
        } else if (manner == Manner.RevertsWithHugeData) {
            assembly {
                revert(0, 250000)
            }
        } else if (manner == Manner.NeedsMuchGas) {
            require(gasleft() > 175_000, Refused());
        } else if (manner == Manner.CallsBack) {
            (, answer) = msg.sender.call(_callback);
        }
    }

    function setManner(Manner manner) external {
        _manner = manner;
    }

    function setCallback(bytes calldata data) external {
        _callback = data;
    }
}
