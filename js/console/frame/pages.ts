// The console's pages, and which of them the address bar names.
import { signal } from "@preact/signals";
import type { FunctionComponent } from "preact";
import { ActivityPage } from "../activity/page.tsx";
import { BooksPage } from "../books/page.tsx";
import { CapitalPage } from "../capital/page.tsx";
import { ChannelsPage } from "../channels/page.tsx";
import { EarningsPage } from "../earnings/page.tsx";
import { InvoicesPage } from "../invoices/page.tsx";
import { NetworkPage } from "../network/page.tsx";
import { OverviewPage } from "../overview/page.tsx";
import { PaymentsPage } from "../payments/page.tsx";
import { RefusalsPage } from "../refusals/page.tsx";
import type { Method } from "../store/api.ts";
import { can, isHub } from "../store/node.ts";
import { StreamsPage } from "../streams/page.tsx";
import { WebhooksPage } from "../webhooks/page.tsx";

export interface Place {
  group: string;
  title: string;
  View: FunctionComponent;
  /** The page is offered to a token that may call this. */
  needs: Method;
  isForHubs?: boolean;
}

const PLACES: Place[] = [
  { group: "", title: "Overview", View: OverviewPage, needs: "volume_get" },
  { group: "", title: "Activity", View: ActivityPage, needs: "pay_list" },
  { group: "Pay and sell", title: "Payments", View: PaymentsPage, needs: "pay_get" },
  { group: "Pay and sell", title: "Invoices", View: InvoicesPage, needs: "invoice_list" },
  { group: "Pay and sell", title: "Streams", View: StreamsPage, needs: "pay_list" },
  { group: "Funds", title: "Channels", View: ChannelsPage, needs: "chan_list" },
  { group: "Funds", title: "Capital", View: CapitalPage, needs: "books_get" },
  { group: "Funds", title: "Earnings", View: EarningsPage, needs: "earnings_getTotals" },
  { group: "Funds", title: "Books", View: BooksPage, needs: "books_get" },
  { group: "Node", title: "Refusals", View: RefusalsPage, needs: "refusals_get", isForHubs: true },
  { group: "Node", title: "Webhooks", View: WebhooksPage, needs: "webhook_list" },
  { group: "Node", title: "Network", View: NetworkPage, needs: "peer_list" },
];

const hash = signal(location.hash);
addEventListener("hashchange", () => (hash.value = location.hash));

export const linkTo = (place: Place) => `#${place.title.toLowerCase()}`;

export const places = () => PLACES.filter((one) => can(one.needs) && (!one.isForHubs || isHub()));

export const currentPlace = () => places().find((one) => linkTo(one) === hash.value) ?? places()[0];
