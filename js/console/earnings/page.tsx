// What the node has earned, and how that reaches the chain.
import { Card, Empty, Loaded, Page, Rows } from "../parts/page.tsx";
import { PAGE_SIZE, Pager, usePage } from "../parts/paging.tsx";
import { Figure, Figures, Message, ShortId, Sum } from "../parts/text.tsx";
import type { EarningTotal } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assetOf } from "../store/node.ts";
import { Payouts } from "./payouts.tsx";
import { partyWord, Settlements } from "./settlements.tsx";

export const EarningsPage = () => (
  <Page title="Earnings">
    <div class="pair">
      <Totals />
      <Payouts />
    </div>
    <Settlements />
  </Page>
);

/** A page's limit counts parties, and each has a total for every asset. */
function Totals() {
  const page = usePage({}, (after) => live("earnings_getTotals", { after, limit: PAGE_SIZE + 1 }));
  return (
    <Card title="Totals">
      <Loaded of={page.answer}>
        {(totals) => {
          const parties = [...new Set(totals.map((total) => total.hub))];
          const shown = totals.filter((total) => total.hub !== parties[PAGE_SIZE]);
          return (
            <>
              {shown.length === 0 && (
                <Empty title="No earnings yet">They appear here once the node has been paid.</Empty>
              )}
              <Rows>
                {shown.map((total) => (
                  <Row key={`${total.hub} ${total.chainId} ${total.assetId}`} total={total} />
                ))}
              </Rows>
              <Pager page={page} next={parties[PAGE_SIZE] && parties[PAGE_SIZE - 1]} />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

const Row = ({ total }: { total: EarningTotal }) => (
  <li class="total">
    <div>
      <div>
        {partyWord()} <ShortId id={total.hub} />
      </div>
      <div class="muted small">
        {assetOf(total).symbol} on chain {total.chainId}
      </div>
    </div>
    <Figures>
      <Figure name="Lifetime">
        <Sum units={total.lifetime} of={total} />
      </Figure>
      <Figure name="Unsettled">
        <Sum units={total.unsettled} of={total} />
      </Figure>
    </Figures>
    {total.payoutWaits && <Message tone="warning" text={total.payoutWaits} />}
  </li>
);
