// Writes rows as CSV that a spreadsheet can open safely.

const NUMBER = /^-?\d+(\.\d+)?$/;
/** A spreadsheet runs a cell that starts so, also after blanks, and in their full-width forms. */
const FORMULA = /^[\s\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;

export type Cell = string | number | undefined;

export const csvLine = (cells: Cell[]) => `${cells.map(quote).join(",")}\r\n`;

/** Every text is quoted, since some spreadsheets also split at a semicolon or a tab. */
function quote(cell: Cell = "") {
  const text = String(cell);
  if (text === "" || NUMBER.test(text)) {
    return text;
  }
  return `"${FORMULA.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}
