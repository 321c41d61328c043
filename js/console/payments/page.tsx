// The history of the node's own payments: search, filters, pages and export.
import { plainUnits } from "../../ui/amounts.ts";
import { Button } from "../parts/button.tsx";
import { DayInputs, Days, isFiltered, UnlessFaulty } from "../parts/days.tsx";
import { EXPORT_PAGE, exportCsv } from "../parts/export.tsx";
import { assetOptions, Choice, Field, filterChoice, Input, Select } from "../parts/fields.tsx";
import { Card, Empty, Page } from "../parts/page.tsx";
import { PagedList } from "../parts/paging.tsx";
import type { Asset, Payment } from "../store/api.ts";
import { read, type Params } from "../store/client.ts";
import { live } from "../store/live.ts";
import { assetOf, can } from "../store/node.ts";
import { PayButton } from "./pay.tsx";
import { PaymentRow } from "./row.tsx";

const search = new Field("Search");
const status = filterChoice("Status", {
  succeeded: "Succeeded",
  pending: "Pending",
  failed: "Failed",
});
const direction = filterChoice("Direction", { sent: "Sent", received: "Received" });
const kind = filterChoice("Kind", {
  invoice: "Invoice",
  direct: "Direct",
  refund: "Refund",
  transfer: "Bare transfer",
  withdrawal: "Withdrawal",
  rebalance: "Rebalance",
});
const asset = new Choice<Asset | undefined>("Asset", () => [
  ["Any asset", undefined],
  ...assetOptions(),
]);
const days = new Days();

export function PaymentsPage() {
  const filter = {
    search: search.filter,
    status: status.value,
    direction: direction.value,
    kind: kind.value,
    chainId: asset.value?.chainId,
    assetId: asset.value?.assetId,
    ...days.filter,
  };
  const tools = (
    <>
      <Button
        needs="pay_list"
        off={days.fault !== undefined}
        onClick={() => exportPayments(filter)}
      >
        Export CSV
      </Button>
      <PayButton />
    </>
  );
  return (
    <Page title="Payments" tools={tools}>
      <Card title="History">
        {can("pay_list") ? (
          <History filter={filter} />
        ) : (
          <Empty title="No history">This token can pay, and cannot read the node's payments.</Empty>
        )}
      </Card>
    </Page>
  );
}

const History = ({ filter }: { filter: Params }) => (
  <>
    <div class="filters inset">
      <Input field={search} type="search" placeholder="Memo, reference or id" />
      <Select choice={status} />
      <Select choice={direction} />
      <Select choice={kind} />
      <Select choice={asset} />
      <DayInputs days={days} />
    </div>
    <UnlessFaulty fault={days.fault}>
      <PagedList
        filter={filter}
        load={(params) => live("pay_list", params)}
        cursorOf={(payment) => payment.paymentId}
        row={(payment) => (
          <PaymentRow key={payment.direction + payment.paymentId} payment={payment} />
        )}
        empty={
          isFiltered(filter) ? (
            <Empty title="No payment matches">Try fewer filters, or a part of the memo.</Empty>
          ) : (
            <Empty title="No payments yet">A hub's forwards are under Activity.</Empty>
          )
        }
      />
    </UnlessFaulty>
  </>
);

function exportPayments(filter: Params) {
  const sourceOf = ({ fromChainId: chainId, fromAssetId: assetId }: Payment) =>
    chainId && assetId ? assetOf({ chainId, assetId }) : undefined;
  return exportCsv<Payment>(
    "payments",
    {
      time: (one) => one.createdAt,
      direction: (one) => one.direction,
      kind: (one) => one.kind,
      status: (one) => one.status,
      amount: (one) => plainUnits(one.amount, assetOf(one).decimals),
      fee: (one) => plainUnits(one.fee, assetOf(one).decimals),
      asset: (one) => assetOf(one).symbol,
      chain: (one) => one.chainId,
      from_amount: (one) =>
        one.fromAmount && plainUnits(one.fromAmount, sourceOf(one)?.decimals ?? 0),
      from_asset: (one) => sourceOf(one)?.symbol,
      counterparty: (one) => one.counterparty,
      reference: (one) => one.reference,
      memo: (one) => one.memo,
      note: (one) => one.note,
      id: (one) => one.paymentId,
      hash: (one) => one.lockHash,
      failure: (one) => one.failure?.reason,
    },
    async (after) => {
      const items = await read("pay_list", { ...filter, after, limit: EXPORT_PAGE });
      return { items, next: items[EXPORT_PAGE - 1]?.paymentId };
    },
  );
}
