// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

/// What one channel has taken in and let out of one asset. Deposits have 120 bits so that they
/// share a storage slot with the flag: a channel without withdrawals touches one slot an asset.
struct Account {
    uint120 aliceDeposited;
    uint120 bobDeposited;
    bool paidOut;
    uint128 aliceWithdrawn;
    uint128 bobWithdrawn;
}

/// The arithmetic that keeps a channel from paying out more than it holds.
library Accounts {
    error DepositTooLarge();
    error WithdrawalOutOfOrder();
    error ExceedsHoldings();

    function addDeposit(
        Account storage account,
        bool forAlice,
        uint256 amount
    ) internal returns (uint128) {
        uint256 total = amount + (forAlice ? account.aliceDeposited : account.bobDeposited);
        require(total <= type(uint120).max, DepositTooLarge());
        if (forAlice) {
            account.aliceDeposited = uint120(total);
        } else {
            account.bobDeposited = uint120(total);
        }
        return uint128(total);
    }

    function addWithdrawal(
        Account storage account,
        bool byAlice,
        uint128 fromTotal,
        uint128 toTotal
    ) internal {
        uint128 withdrawn = byAlice ? account.aliceWithdrawn : account.bobWithdrawn;
        require(fromTotal == withdrawn, WithdrawalOutOfOrder());
        require(toTotal - fromTotal <= _holdings(account), ExceedsHoldings());
        if (byAlice) {
            account.aliceWithdrawn = toTotal;
        } else {
            account.bobWithdrawn = toTotal;
        }
    }

    function wasFunded(Account storage account) internal view returns (bool) {
        return account.aliceDeposited != 0 || account.bobDeposited != 0;
    }

    /// Splits the holdings. Halves of different ages may put Alice's share out of range.
    function divide(
        Account storage account,
        uint256 aliceGave,
        uint256 bobGave
    ) internal view returns (uint128 toAlice, uint128 toBob) {
        uint256 holdings = _holdings(account);
        uint256 credit = account.aliceDeposited + bobGave;
        uint256 debit = account.aliceWithdrawn + aliceGave;
        uint256 share = credit > debit ? credit - debit : 0;
        toAlice = uint128(share < holdings ? share : holdings);
        toBob = uint128(holdings - toAlice);
    }

    function _holdings(Account storage account) private view returns (uint256) {
        uint256 deposited = uint256(account.aliceDeposited) + account.bobDeposited;
        return deposited - account.aliceWithdrawn - account.bobWithdrawn;
    }
}
