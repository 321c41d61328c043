// The node's income and costs in a period, and the entries behind them.
import { Button } from "../parts/button.tsx";
import { DayInputs, Days, UnlessFaulty } from "../parts/days.tsx";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Card, Loaded, NoAssets, Page } from "../parts/page.tsx";
import { Ranking, type Rank } from "../parts/ranking.tsx";
import { Callout, Fact, Facts, Sum } from "../parts/text.tsx";
import type { AssetName, BookBalance } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, brief, coinOf, exact, isCoin, isSameAsset } from "../store/node.ts";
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
    {({ balances }) => {
      const rowOf = (name: AssetName) => balances.find((one) => isSameAsset(one, name));
      const [row, coin] = [rowOf(asset.value), rowOf(coinOf(asset.value))];
      return row && coin && <Balance row={row} coin={coin} />;
    }}
  </Loaded>
);

/** Only the coin's row has the gas. */
function Balance({ row, coin }: { row: BookBalance; coin: BookBalance }) {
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
    ...(isCoin(row) ? [rank("Gas", row.gas, false)] : []),
  ];
  const net = row.netOfGas ?? row.net;
  return (
    <div class="pair">
      <Card title="Income and costs">
        <Ranking ranks={ranks} />
      </Card>
      <Card title="Balance sheet">
        <div class="stack inset">
          <div>
            <div class="muted">Net, {row.netOfGas ? "after" : "before"} the chain's gas</div>
            <div class="figure" title={exact(net, row)}>
              {brief(net, row)}
            </div>
          </div>
          <Facts>
            <Fact name="Before gas">{net !== row.net && exact(row.net, row)}</Fact>
            <Fact name="Gas">{!isCoin(row) && <Sum units={coin.gas} of={coin} />}</Fact>
            <Fact name="In the wallet">{exact(row.wallet, row)}</Fact>
            <Fact name="In channels">{exact(row.channels, row)}</Fact>
            <Fact name="In transit">{exact(row.inTransit, row)}</Fact>
          </Facts>
          {!row.netOfGas && (
            <p class="muted small">
              To count the gas in this asset, set the price of the coin under Earnings.
            </p>
          )}
          {days.filter.until && <p class="muted small">The holdings are those at the period's end.</p>}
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
