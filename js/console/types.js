// The parts of the API's answers that the console reads, and what its views share.

/**
 * @import { Client } from "./client.js"
 *
 * @typedef {{chainId: number, assetId: string}} AssetName
 * @typedef {AssetName & {symbol: string, decimals: number}} Asset
 * @typedef {{reason: string, message: string}} Failure
 *
 * @typedef {object} Chain
 * @property {number} chainId
 * @property {number} headBlock
 * @property {number} confirmedBlock
 * @property {boolean} fresh
 * @property {boolean} hasGas
 * @property {Omit<Asset, "chainId">[]} assets
 *
 * @typedef {object} NodeInfo
 * @property {string} address
 * @property {"hub" | "peer"} role
 * @property {string} version
 * @property {string} time
 * @property {string | null} wire
 * @property {string | null} joinLink
 * @property {number} channels
 * @property {number} peers
 * @property {string[]} alarms
 * @property {Chain[]} chains
 *
 * @typedef {object} ListedChannel
 * @property {string} channelAddress
 * @property {number} chainId
 * @property {string} counterparty
 * @property {string} status
 *
 * @typedef {object} Channel
 * @property {string} channelAddress
 * @property {number} chainId
 * @property {string} alice
 * @property {string} bob
 * @property {string} status
 * @property {string} timeout
 * @property {string} [disputeDeadline]
 * @property {string[]} assetIds
 * @property {{amount: string[]}[]} balances
 * @property {string[]} locked
 * @property {string[][]} unconfirmedDeposits
 *
 * @typedef {object} Payment
 * @property {string} paymentId
 * @property {"pending" | "succeeded" | "failed"} status
 * @property {string} amount
 * @property {string} fee
 * @property {number} chainId
 * @property {string} assetId
 * @property {string} counterparty
 * @property {string} memo
 * @property {string} createdAt
 * @property {Failure} [failure]
 *
 * @typedef {object} Stream
 * @property {string} streamId
 * @property {"open" | "closed"} status
 * @property {"provider" | "consumer"} role
 * @property {string} counterparty
 * @property {string} memo
 * @property {number} chainId
 * @property {string} assetId
 * @property {string} pricePerHour
 * @property {string} pricePerGiB
 * @property {number} seconds as of the last bill
 * @property {number} bytes
 * @property {string} billed
 * @property {string} paid
 * @property {string} [fee]
 * @property {string} [budget]
 * @property {boolean} settled
 * @property {string} [closeReason]
 * @property {string} openedAt
 * @property {string} [closedAt]
 *
 * @typedef {object} Settlement
 * @property {string} settlementId
 * @property {string} type
 * @property {string} confirmedAt
 * @property {string} hub
 * @property {number} chainId
 * @property {string} assetId
 * @property {string} amount
 * @property {string} fee
 * @property {string} recipient
 * @property {string} transactionHash
 * @property {string} [transactionUrl]
 * @property {boolean} [credited]
 *
 * @typedef {object} PayoutValues
 * @property {string} beneficiary empty for none
 * @property {string} payoutThreshold
 * @property {number} payoutExhaustedPercent
 * @property {number} payoutMaxFeePpm
 * @property {string} coinPrice
 *
 * @typedef {{cursor: string, type: string, time: string, data: any}} NodeEvent
 *
 * @typedef {object} Context
 * @property {Client} client
 * @property {NodeInfo} info the newest that the node gave
 * @property {() => void} refresh asks for what is on screen to be loaded again soon
 *
 * @typedef {{element: HTMLElement, refresh: () => void}} View
 */

export {};
