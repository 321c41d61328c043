// SPDX-License-Identifier: Apache-2.0
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {Digests} from "./Digests.sol";
import {Locks} from "./Locks.sol";
import {Half, Signature, SignedHalf, Total} from "./Types.sol";

/// What makes a half acceptable. Whatever passes here can be settled, whatever its figures.
library Halves {
    // These two bound the gas of a settlement.
    uint256 private constant MAX_LOCKS = 512;
    uint256 private constant MAX_ASSETS = 16;

    error WrongPayer();
    error MalformedHalf();
    error BadSignature();

    /// Checks a half's form and both its signatures, and gives its hash.
    function coSignedHash(
        SignedHalf calldata signed,
        bytes32 id,
        address payer,
        address payee
    ) internal view returns (bytes32 hash) {
        hash = checkedHash(signed.half, id, payer);
        if (signed.half.version != 0) {
            bytes32 digest = Digests.ofStruct(hash);
            requireBy(signed.payerSignature, payer, digest);
            requireBy(signed.payeeSignature, payee, digest);
        }
    }

    /// Checks a half's form, and gives its hash.
    function checkedHash(
        Half calldata half,
        bytes32 id,
        address payer
    ) internal pure returns (bytes32) {
        require(half.payer == payer, WrongPayer());
        uint256 lockBytes = half.locks.length;
        bool wellFormed = half.version == 0
            ? half.lastLockId == 0 && half.totals.length == 0 && lockBytes == 0
            : half.totals.length <= MAX_ASSETS &&
                lockBytes <= MAX_LOCKS * Locks.PACKED_LENGTH &&
                lockBytes % Locks.PACKED_LENGTH == 0;
        require(wellFormed, MalformedHalf());
        return Digests.halfHash(id, half);
    }

    /// The first total that names the asset, or zeros.
    function totalOf(
        Half calldata half,
        address asset
    ) internal pure returns (uint128 paid, uint128 withdrawn) {
        Total[] calldata totals = half.totals;
        for (uint256 i = 0; i < totals.length; ++i) {
            if (totals[i].asset == asset) {
                return (totals[i].paid, totals[i].withdrawn);
            }
        }
    }

    function requireBy(Signature calldata signature, address signer, bytes32 digest) internal pure {
        require(signerOf(signature, digest) == signer, BadSignature());
    }

    function signerOf(
        Signature calldata signature,
        bytes32 digest
    ) internal pure returns (address) {
        (address signer, ECDSA.RecoverError failure, ) = ECDSA.tryRecover(
            digest,
            signature.r,
            signature.yParityAndS
        );
        require(failure == ECDSA.RecoverError.NoError, BadSignature());
        return signer;
    }
}
