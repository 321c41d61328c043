// The entries of the books, on the page and as a file.
import { plainUnits } from "../../ui/amounts.ts";
import { asWords } from "../../ui/format.ts";
import { ChannelLink } from "../channels/details.tsx";
import { EXPORT_PAGE, exportCsv } from "../parts/export.tsx";
import { Movement } from "../parts/movement.tsx";
import { Card, Empty, Loaded, Rows } from "../parts/page.tsx";
import { PAGE_SIZE, Pager, usePage } from "../parts/paging.tsx";
import { Aside, ShortId, Sum, WebLink } from "../parts/text.tsx";
import type { BookEntry } from "../store/api.ts";
import { read, type Params } from "../store/client.ts";
import { live } from "../store/live.ts";
import { assetOf, explorerLink } from "../store/node.ts";

export function Entries({ period }: { period: Params }) {
  const page = usePage(period, (after) =>
    live("books_listEntries", { ...period, after, limit: PAGE_SIZE }),
  );
  const order = (
    <span class="muted small">All assets, oldest first: on chain, then forwards, then payments</span>
  );
  return (
    <Card title="Entries" tools={order}>
      <Loaded of={page.answer}>
        {({ entries, cursor }) => (
          <>
            {entries.length === 0 && <Empty title="No entries">Try other days.</Empty>}
            <Rows>{entries.map(entryRow)}</Rows>
            <Pager page={page} next={cursor} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

const entryRow = (entry: BookEntry) => (
  <Movement
    icon="→"
    title={asWords(entry.kind)}
    time={entry.bookedAt}
    detail={[
      ` · ${asWords(entry.credit)} → ${asWords(entry.debit)}`,
      entry.party && [" · ", <ShortId id={entry.party} />],
      entry.channelAddress && [" · channel ", <ChannelLink id={entry.channelAddress} />],
      entry.transactionHash && [" · ", <TransactionOf entry={entry} hash={entry.transactionHash} />],
      <Aside text={entry.note} />,
    ]}
  >
    <Sum units={entry.amount} of={entry} />
  </Movement>
);

const TransactionOf = ({ entry, hash }: { entry: BookEntry; hash: string }) => (
  <WebLink url={explorerLink(entry.chainId, hash)}>
    transaction <ShortId id={hash} />
  </WebLink>
);

export const exportEntries = (period: Params) =>
  exportCsv<BookEntry>(
    "books",
    {
      time: (entry) => entry.bookedAt,
      kind: (entry) => entry.kind,
      debit: (entry) => entry.debit,
      credit: (entry) => entry.credit,
      amount: (entry) => plainUnits(entry.amount, assetOf(entry).decimals),
      asset: (entry) => assetOf(entry).symbol,
      chain: (entry) => entry.chainId,
      channel: (entry) => entry.channelAddress,
      party: (entry) => entry.party,
      transaction: (entry) => entry.transactionHash,
      note: (entry) => entry.note,
    },
    async (after) => {
      const page = await read("books_listEntries", { ...period, after, limit: EXPORT_PAGE });
      return { items: page.entries, next: page.cursor };
    },
  );
