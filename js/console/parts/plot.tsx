// A plot of sums over time, with the same figures as a table for screen readers and exact values.
import { signal } from "@preact/signals";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { briefAmount, formatAmount, plainUnits, sumOf } from "../../ui/amounts.ts";
import type { Denomination } from "../../ui/amounts.ts";

export interface Bar {
  label: string;
  value: bigint;
}

interface Props {
  name: string;
  /** The name of a colour in the theme. */
  colour: string;
  unit: Denomination;
  period: string;
  bars: Bar[];
}

const HEIGHT = 150;
const darkness = matchMedia("(prefers-color-scheme: dark)");
const isDark = signal(darkness.matches);
darkness.addEventListener("change", () => (isDark.value = darkness.matches));

export function Plot({ name, colour, unit, period, bars }: Props) {
  const [pointedAt, point] = useState<number | null>(null);
  const total = sumOf(bars.map((bar) => bar.value));
  const peak = bars.reduce((best, bar) => (bar.value > best.value ? bar : best));
  const isEmpty = bars.every((bar) => bar.value === 0n);
  const summary = isEmpty
    ? `${name} by ${period}: nothing.`
    : `${name} by ${period}: ${formatAmount(total, unit)} in all, ` +
      `and most at ${peak.label} UTC, ${formatAmount(peak.value, unit)}.`;
  const pointed = pointedAt === null ? undefined : bars[pointedAt];
  return (
    <figure class="chart">
      <figcaption>
        <div class="muted">{name}</div>
        <div class="figure" title={formatAmount(total, unit)}>
          {briefAmount(total, unit)}
        </div>
        <div class="muted small pointed" aria-hidden="true">
          {pointed && `${pointed.label} UTC: ${briefAmount(pointed.value, unit)}`}
        </div>
      </figcaption>
      <div role="img" aria-label={summary}>
        <Canvas
          labels={bars.map((bar) => bar.label)}
          values={bars.map((bar) => Number(plainUnits(bar.value, unit.decimals)))}
          colour={colour}
          isWhole={unit.decimals === 0}
          point={point}
        />
      </div>
      <details>
        <summary>Table by {period}, in UTC</summary>
        <table aria-label={name}>
          <tbody>
            {bars.map(({ label, value }) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                <td>{formatAmount(value, unit)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </details>
    </figure>
  );
}

interface CanvasProps {
  labels: string[];
  values: number[];
  colour: string;
  /** Whether the values are counts, which have no ticks between whole numbers. */
  isWhole: boolean;
  point: (index: number | null) => void;
}

function Canvas(props: CanvasProps) {
  const { labels, values, colour } = props;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const data: uPlot.AlignedData = [labels.map((_, index) => index), values];
  useLayoutEffect(() => {
    const element = box.current!;
    const made = new uPlot(options(element, props), data, element);
    const sizer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: HEIGHT }),
    );
    sizer.observe(element);
    plot.current = made;
    return () => {
      sizer.disconnect();
      made.destroy();
    };
  }, [labels.join(), colour, isDark.value]);
  useLayoutEffect(() => plot.current?.setData(data), [values.join()]);
  return <div class="plot" ref={box} />;
}

function options(
  element: HTMLElement,
  { labels, colour, isWhole, point }: CanvasProps,
): uPlot.Options {
  const style = getComputedStyle(element);
  const paint = (name: string) => style.getPropertyValue(`--${name}`);
  const axis = {
    stroke: paint("muted"),
    font: `12px ${style.fontFamily}`,
    ticks: { show: false },
  };
  const tick = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  return {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [8, 4, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    hooks: { setCursor: [(self) => point(self.cursor.idx ?? null)] },
    scales: {
      x: { time: false, range: [-0.5, labels.length - 0.5] },
      y: { range: (_, min, max) => [Math.min(0, min), max > 0 ? max * 1.1 : 1] },
    },
    axes: [
      {
        ...axis,
        size: 26,
        space: 64,
        incrs: [1, 2, 3, 4, 6, 8, 12, 24],
        grid: { show: false },
        values: (_, splits) => splits.map((index) => labels[index] ?? ""),
      },
      {
        ...axis,
        space: 28,
        filter: ({ data }, splits) => {
          const isEmpty = Array.from(data[1]).every((value) => value === 0);
          return splits.map((value) =>
            (isEmpty && value) || (isWhole && value % 1) ? null : value,
          );
        },
        size: (_, values) => 14 + 8 * Math.max(2, ...(values ?? []).map((text) => text.length)),
        grid: { stroke: paint("line"), width: 1 },
        values: (_, splits) => splits.map((value) => (value === null ? "" : tick.format(value))),
      },
    ],
    series: [
      {},
      {
        fill: paint(colour),
        width: 0,
        points: { show: false },
        paths: uPlot.paths.bars?.({ size: [0.68, 40], radius: 0.15 }),
      },
    ],
  };
}
