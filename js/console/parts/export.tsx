// Saves every row that passes a filter as a CSV file, however many pages that takes.
import { signal } from "@preact/signals";
import { counted } from "../../ui/format.ts";
import { explain } from "../store/client.ts";
import { csvLine, type Cell } from "./csv.ts";
import { Dialog, Step } from "./dialog.tsx";
import { Message } from "./text.tsx";

export const EXPORT_PAGE = 1_000;
/** Without it, Excel reads the file in a local code page. */
const BYTE_ORDER_MARK = "\uFEFF";
const DOWNLOAD_MS = 60_000;

export async function exportCsv<Item>(
  name: string,
  columns: Record<string, (item: Item) => Cell>,
  load: (after?: string) => Promise<{ items: Item[]; next?: string }>,
) {
  const dialog = new Dialog();
  const count = signal(0);
  dialog.push(() => (
    <Step title={`Exporting ${name}`}>
      <p class="loading" role="status">
        {counted(count.value, "row")} so far. Closing this stops it.
      </p>
    </Step>
  ));
  const parts = [BYTE_ORDER_MARK, csvLine(Object.keys(columns))];
  const lineOf = (item: Item) => csvLine(Object.values(columns).map((cell) => cell(item)));
  try {
    let after: string | undefined;
    do {
      const { items, next } = await load(after);
      parts.push(items.map(lineOf).join(""));
      count.value += items.length;
      after = next;
    } while (after && dialog.isOpen);
    if (dialog.isOpen) {
      save(`sluice-${name}.csv`, parts);
      dialog.finish(`Exported ${counted(count.value, "row")}`, "good");
    }
  } catch (error) {
    dialog.finish("Nothing was exported", "bad", <Message tone="bad" text={explain(error)} />);
  }
}

function save(fileName: string, parts: string[]) {
  const href = URL.createObjectURL(new Blob(parts, { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
