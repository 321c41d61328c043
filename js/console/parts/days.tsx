// A filter by first and last day, in the user's time zone, in which the rows are shown too.
import { Field, Input } from "./fields.tsx";
import { Empty } from "./page.tsx";
import type { Parent } from "./text.tsx";

export class Days {
  readonly first = new Field("From");
  readonly last = new Field("To");

  get fault() {
    const days = [this.first.filter, this.last.filter].filter((day) => day !== undefined);
    if (days.some((day) => day.length !== 10 || day < "1971" || day >= "3000")) {
      return "Write a year from 1971 to 2999.";
    }
    return days.length === 2 && days[0] > days[1] ? "The first day is after the last." : undefined;
  }

  get filter() {
    const [first, last] = this.fault ? [] : [this.first.filter, this.last.filter];
    return { from: first && midnight(first, 0), until: last && midnight(last, 1) };
  }
}

function midnight(day: string, daysLater: number) {
  const [year, month, date] = day.split("-").map(Number);
  return new Date(year, month - 1, date + daysLater).toISOString();
}

export const DayInputs = ({ days }: { days: Days }) => (
  <>
    <Input field={days.first} type="date" />
    <Input field={days.last} type="date" />
  </>
);

/** Asks the node nothing until the filter is mended. */
export const UnlessFaulty = ({ fault, children }: Parent & { fault?: string }) =>
  fault ? <Empty title="Check the filter">{fault}</Empty> : <>{children}</>;

export const isFiltered = (filter: object) => Object.values(filter).some(Boolean);
