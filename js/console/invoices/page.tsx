// The node's invoices: search, a filter and pages.
import { UserText } from "../../ui/user-text.tsx";
import { Button } from "../parts/button.tsx";
import { isFiltered } from "../parts/days.tsx";
import { Field, filterChoice, Input, Select } from "../parts/fields.tsx";
import { Movement } from "../parts/movement.tsx";
import { Card, Empty, Page } from "../parts/page.tsx";
import { PagedList } from "../parts/paging.tsx";
import { Aside, ShortId, Sum } from "../parts/text.tsx";
import type { Invoice } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assetOf } from "../store/node.ts";
import { createAddress } from "./address.tsx";
import { NewInvoiceButton } from "./create.tsx";
import { showInvoice } from "./details.tsx";
import { InvoiceBadge, STATUSES } from "./words.tsx";

const search = new Field("Search");
const status = filterChoice("Status", STATUSES);

export function InvoicesPage() {
  const filter = { search: search.filter, status: status.value };
  const actions = (
    <>
      <Button needs="address_create" onClick={createAddress}>
        Reusable address
      </Button>
      <NewInvoiceButton look="primary" />
    </>
  );
  const tools = (
    <>
      <Input field={search} type="search" placeholder="Reference, memo or hash" />
      <Select choice={status} />
    </>
  );
  const empty = isFiltered(filter) ? (
    <Empty title="No invoice matches">Try another status, or a part of the reference.</Empty>
  ) : (
    <Empty title="No invoices yet">An invoice asks for one payment.</Empty>
  );
  return (
    <Page title="Invoices" tools={actions}>
      <Card title="Newest first" tools={tools}>
        <PagedList
          filter={filter}
          load={(params) => live("invoice_list", params)}
          cursorOf={(invoice) => invoice.lockHash}
          row={(invoice) => <Row key={invoice.lockHash} invoice={invoice} />}
          empty={empty}
        />
      </Card>
    </Page>
  );
}

function Row({ invoice }: { invoice: Invoice }) {
  const { lockHash, reference, amount } = invoice;
  return (
    <Movement
      icon={invoice.status === "paid" ? "✓" : "↓"}
      title={reference ? <UserText text={reference} /> : ["Invoice ", <ShortId id={lockHash} />]}
      time={invoice.createdAt}
      detail={[<Aside text={invoice.memo} />, <Aside text={invoice.note} />]}
      open={() => showInvoice(lockHash)}
    >
      {amount ? <Sum units={amount} of={invoice} /> : <span>Any {assetOf(invoice).symbol}</span>}
      <InvoiceBadge invoice={invoice} />
    </Movement>
  );
}
