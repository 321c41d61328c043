// The node's income and costs in a period, and the entries behind them.
import { Button } from "../parts/button.tsx";
import { DayInputs, Days, UnlessFaulty } from "../parts/days.tsx";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Card, Loaded, NoAssets, Page } from "../parts/page.tsx";
import { Ranking, type Rank } from "../parts/ranking.tsx";
import { Callout, Fact, Facts } from "../parts/text.tsx";
import type { BookBalance } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, brief, exact, isSameAsset } from "../store/node.ts";
import { Entries, exportEntries } from "./entries.tsx";

const days = new Days();
const asset = assetChoice();

export function BooksPage() {
  const save = (
    <Button off={days.fault !== undefined} onClick={() => exportEntries(days.filter)}>
      Export CSV
    </Button>
  );
  return (
    <Page title="Books" tools={save}>
      <div class="filters">
        <Select choice={asset} />
        <DayInputs days={days} />
      </div>
      <UnlessFaulty fault={days.fault}>
        {assets().length > 0 ? <Sheet /> : <NoAssets />}
        <Entries period={days.filter} />
      </UnlessFaulty>
    </Page>
  );
}

const Sheet = () => (
  <Loaded of={live("books_get", days.filter)}>
    {({ balances }) =>
      balances.filter((row) => isSameAsset(row, asset.value)).map((row) => <Balance row={row} />)
    }
  </Loaded>
);

function Balance({ row }: { row: BookBalance }) {
  const rank = (name: string, units: string, isIncome: boolean): Rank => {
    const signed = isIncome ? BigInt(units) : -BigInt(units);
    const colour = signed < 0n ? "locked" : "ours";
    return { name, size: signed < 0n ? -signed : signed, text: brief(signed, row), colour };
  };
  const ranks = [
    rank("Received", row.received, true),
    rank("Fees earned", row.fees, true),
    rank("Exchanged", row.exchanged, true),
    rank("Sent", row.sent, false),
    rank("Fees paid", row.feesPaid, false),
    rank("Losses", row.losses, false),
    rank("Gas", row.gas, false),
  ];
  return (
    <div class="pair">
      <Card title="Income and costs">
        <Ranking ranks={ranks} />
      </Card>
      <Card title="Balance sheet">
        <div class="stack inset">
          <div>
            <div class="muted">Net of all costs in this asset</div>
            <div class="figure" title={exact(row.net, row)}>
              {brief(row.net, row)}
            </div>
          </div>
          <Facts>
            <Fact name="After the chain's gas">{row.netOfGas && exact(row.netOfGas, row)}</Fact>
            <Fact name="In the wallet">{exact(row.wallet, row)}</Fact>
            <Fact name="In channels">{exact(row.channels, row)}</Fact>
            <Fact name="In transit">{exact(row.inTransit, row)}</Fact>
          </Facts>
          <Difference row={row} />
        </div>
      </Card>
    </div>
  );
}

function Difference({ row }: { row: BookBalance }) {
  if (row.difference === "0") {
    return <Callout tone="good">The entries explain all that the channels hold.</Callout>;
  }
  return (
    <Callout tone={row.pending ? "warning" : "bad"}>
      The channels differ from the entries by {exact(row.difference, row)}.{" "}
      {row.pending ? "Funds were moving, which may explain it." : "No entry explains that."}
    </Callout>
  );
}
