// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {Channel, Half, Total, Withdrawal} from "./Types.sol";

/// The EIP-712 hashes. Each binds chain, contract, channel and purpose.
library Digests {
    bytes32 private constant DOMAIN =
        keccak256(
            "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
        );
    bytes32 private constant CHANNEL =
        keccak256(
            "Channel(address aliceSigner,address alicePayout,address bobSigner,address bobPayout,"
            "uint32 disputeTimeout,bytes32 salt)"
        );
    bytes32 private constant HALF =
        keccak256(
            "Half(bytes32 channelId,address payer,uint64 version,uint64 lastLockId,Total[] totals,"
            "bytes32 locksHash)Total(address asset,uint128 paid,uint128 withdrawn)"
        );
    bytes32 private constant TOTAL =
        keccak256("Total(address asset,uint128 paid,uint128 withdrawn)");
    bytes32 private constant WITHDRAWAL =
        keccak256(
            "Withdrawal(bytes32 channelId,address payer,address asset,uint128 fromTotal,"
            "uint128 toTotal,address recipient,uint128 fee)"
        );
    bytes32 private constant CLOSE =
        keccak256("Close(bytes32 channelId,bytes32 aliceHalf,bytes32 bobHalf)");
    bytes32 private constant DISPUTE_REQUEST = keccak256("DisputeRequest(bytes32 channelId)");

    function ofChannel(Channel calldata channel) internal view returns (bytes32) {
        return ofStruct(keccak256(abi.encode(CHANNEL, channel)));
    }

    function ofWithdrawal(bytes32 id, Withdrawal calldata order) internal view returns (bytes32) {
        return ofStruct(keccak256(abi.encode(WITHDRAWAL, id, order)));
    }

    function ofClose(
        bytes32 id,
        bytes32 aliceHalfHash,
        bytes32 bobHalfHash
    ) internal view returns (bytes32) {
        return ofStruct(keccak256(abi.encode(CLOSE, id, aliceHalfHash, bobHalfHash)));
    }

    function ofDisputeRequest(bytes32 id) internal view returns (bytes32) {
        return ofStruct(keccak256(abi.encode(DISPUTE_REQUEST, id)));
    }

    /// The domain is not cached in an immutable, so every deployment has the same runtime code.
    function ofStruct(bytes32 structHash) internal view returns (bytes32) {
        bytes32 domain = keccak256(
            abi.encode(DOMAIN, keccak256("Sluice"), keccak256("1"), block.chainid, address(this))
        );
        return keccak256(abi.encodePacked(hex"1901", domain, structHash));
    }

    /// The struct hash of a half: what a Close names and what a dispute stores.
    function halfHash(bytes32 id, Half calldata half) internal pure returns (bytes32) {
        bytes32 totals = _totalsHash(half.totals);
        bytes32 locks = sha256(half.locks);
        return
            keccak256(
                abi.encode(HALF, id, half.payer, half.version, half.lastLockId, totals, locks)
            );
    }

    function _totalsHash(Total[] calldata totals) private pure returns (bytes32) {
        bytes32[] memory hashes = new bytes32[](totals.length);
        for (uint256 i = 0; i < hashes.length; ++i) {
            hashes[i] = keccak256(abi.encode(TOTAL, totals[i]));
        }
        return keccak256(abi.encodePacked(hashes));
    }
}
