// The history of funds that left the node's channels on chain.
import { DayInputs, Days, isFiltered, UnlessFaulty } from "../parts/days.tsx";
import { Field, filterChoice, Input, Select } from "../parts/fields.tsx";
import { Card, Empty } from "../parts/page.tsx";
import { PagedList } from "../parts/paging.tsx";
import { findAddress, NO_ADDRESS } from "../parts/pasted.ts";
import { Callout, isWebLink, ShortId, Sum, Time, Transaction } from "../parts/text.tsx";
import type { Settlement } from "../store/api.ts";
import { live } from "../store/live.ts";
import { brief, isHub, onChain } from "../store/node.ts";

const TYPES: Record<string, string> = {
  payout: "Automatic payout",
  withdrawal: "Withdrawal",
  close: "Channel close",
  dispute: "Dispute",
  sweep: "Sweep from the wallet",
};

const days = new Days();
const type = filterChoice("Type", TYPES);
const party = new Field("Other party");

/** The API's field `hub` is the other party of a channel, which for a hub is a peer. */
export const partyWord = () => (isHub() ? "Peer" : "Hub");

export const Credited = () => (
  <Callout tone="warning">
    The transfer was refused. The ledger keeps it as a credit of the recipient's, until it is
    claimed.
  </Callout>
);

export function Settlements() {
  const hub = party.filter && findAddress(party.filter)?.toLowerCase();
  const filter = { ...days.filter, type: type.value, hub };
  const empty = isFiltered(filter) ? (
    <Empty title="No settlement matches">Try other days, another type or another address.</Empty>
  ) : (
    <Empty title="No settlements yet">Payouts, withdrawals and closed channels appear here.</Empty>
  );
  return (
    <Card title="Settlements">
      <div class="filters inset">
        <Input field={party} type="search" placeholder="Whole address" />
        <Select choice={type} />
        <DayInputs days={days} />
      </div>
      <UnlessFaulty fault={days.fault ?? (party.filter && !hub ? NO_ADDRESS : undefined)}>
        <PagedList
          filter={filter}
          load={(params) => live("settlement_list", params)}
          cursorOf={(settlement) => settlement.settlementId}
          row={(settlement) => <Row key={settlement.settlementId} settlement={settlement} />}
          empty={empty}
          footnote={(all) => all.some((one) => !isWebLink(one.transactionUrl)) && <ExplorerHint />}
        />
      </UnlessFaulty>
    </Card>
  );
}

const ExplorerHint = () => (
  <p class="footnote muted small">
    To link transactions to a block explorer, give their chain the setting <code>explorerUrl</code>.
  </p>
);

const Row = ({ settlement }: { settlement: Settlement }) => (
  <li class="settlement">
    <div>
      <div>
        {TYPES[settlement.type] ?? settlement.type} to <ShortId id={settlement.recipient} />
      </div>
      {settlement.credited && <Credited />}
      <div class="muted small">
        <Time at={settlement.confirmedAt} /> · {partyWord()} <ShortId id={settlement.hub} />
        {onChain(settlement.chainId)}
      </div>
    </div>
    <Transaction hash={settlement.transactionHash} url={settlement.transactionUrl} />
    <div class="sum">
      <Sum units={settlement.amount} of={settlement} />
      {settlement.fee !== "0" && (
        <div class="muted small">fee {brief(settlement.fee, settlement)}</div>
      )}
    </div>
  </li>
);
