// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

// The asset that stands for the chain's own coin.
address constant NATIVE_COIN = address(0);

/// Everything that is fixed when a channel opens. Its EIP-712 digest is the channel id.
struct Channel {
    address aliceSigner;
    address alicePayout;
    address bobSigner;
    address bobPayout;
    uint32 disputeTimeout;
    bytes32 salt;
}

/// What a party has given away of one asset over the channel's life.
struct Total {
    address asset;
    uint128 paid;
    uint128 withdrawn;
}

/// One party's record of what it has given away. `locks` is packed as the Locks library reads it.
struct Half {
    address payer;
    uint64 version;
    uint64 lastLockId;
    Total[] totals;
    bytes locks;
}

/// A low-s signature in the compact form of EIP-2098. All zeros where none is needed.
struct Signature {
    bytes32 r;
    bytes32 yParityAndS;
}

struct SignedHalf {
    Half half;
    Signature payerSignature;
    Signature payeeSignature;
}

/// The payer's order to take `toTotal - fromTotal` out, of which `fee` goes to the other party.
struct Withdrawal {
    address payer;
    address asset;
    uint128 fromTotal;
    uint128 toTotal;
    address recipient;
    uint128 fee;
}
