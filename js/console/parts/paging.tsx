// Pages through a list that the node gives after a cursor.
import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { formatCount } from "../../ui/format.ts";
import type { Params } from "../store/client.ts";
import type { Live } from "../store/live.ts";
import { Button } from "./button.tsx";
import { Loaded, Rows } from "./page.tsx";

export const PAGE_SIZE = 25;

/**
 * Loads the page that the user is on, or the first after a change of filter. The page before stays
 * on show meanwhile, so that the list does not jump and the focus stays.
 */
export function usePage<Data>(filter: Params, load: (after?: string) => Live<Data>) {
  const key = JSON.stringify(filter);
  const place = useSignal({ key, cursors: [] as string[] });
  const cursors = place.value.key === key ? place.value.cursors : [];
  const answer = load(cursors.at(-1));
  const shown = useRef({ answer, cursors });
  const isLoading = answer.data === undefined && !answer.error;
  if (!isLoading) {
    shown.current = { answer, cursors };
  }
  const before = shown.current.cursors;
  const goTo = (destination: string[]) =>
    isLoading || (place.value = { key, cursors: destination });
  return {
    answer: shown.current.answer,
    index: before.length,
    previous: () => goTo(before.slice(0, -1)),
    next: (cursor: string) => goTo([...before, cursor]),
  };
}

interface PagerProps {
  page: Omit<ReturnType<typeof usePage>, "answer">;
  /** The cursor of the next page, if there is one. */
  next?: string;
  label?: string;
}

export function Pager({ page, next, label }: PagerProps) {
  return label || next || page.index > 0 ? (
    <div class="pager">
      <span class="muted" role="status">
        {label ?? `Page ${formatCount(page.index + 1)}`}
      </span>
      <Button off={page.index === 0} onClick={page.previous}>
        Previous
      </Button>
      <Button off={!next} onClick={() => next && page.next(next)}>
        Next
      </Button>
    </div>
  ) : null;
}

interface ListProps<Item> {
  filter: Params;
  load: (params: Params) => Live<Item[]>;
  cursorOf: (item: Item) => string;
  row: (item: Item) => ComponentChildren;
  empty: ComponentChildren;
  footnote?: (items: Item[]) => ComponentChildren;
}

/** For a list with no total. It asks for one extra item, which shows whether there is a next page. */
export function PagedList<Item>({ filter, load, cursorOf, row, empty, footnote }: ListProps<Item>) {
  const page = usePage(filter, (after) => load({ ...filter, after, limit: PAGE_SIZE + 1 }));
  return (
    <Loaded of={page.answer}>
      {(found) => {
        const items = found.slice(0, PAGE_SIZE);
        const next = found.length > PAGE_SIZE ? cursorOf(items[PAGE_SIZE - 1]) : undefined;
        return (
          <>
            {items.length > 0 ? <Rows>{items.map(row)}</Rows> : empty}
            {footnote?.(items)}
            <Pager page={page} next={next} />
          </>
        );
      }}
    </Loaded>
  );
}
