// A bar that shows how a whole is divided.
import { percentOf, sumOf } from "../../ui/amounts.ts";

/** The name of a colour in the style sheet, and the size of the part. */
export type Share = [colour: string, size: bigint];

/** The whole is by default the sum of the shares. */
export function ShareBar(props: { label: string; shares: Share[]; whole?: bigint }) {
  const sizes = props.shares.map(([, size]) => (size > 0n ? size : 0n));
  const whole = props.whole ?? sumOf(sizes);
  return (
    <svg class="share-bar" role="img" aria-label={props.label}>
      {props.shares.map(([colour], index) => (
        <rect
          key={colour}
          class={colour}
          x={`${percentOf(sumOf(sizes.slice(0, index)), whole)}%`}
          width={`${percentOf(sizes[index], whole)}%`}
          height="100%"
        />
      ))}
    </svg>
  );
}

/** Names by colour. */
export const Legend = ({ names }: { names: Record<string, string> }) => (
  <div class="legend" aria-hidden="true">
    {Object.entries(names).map(([colour, name]) => (
      <span key={colour} class={colour}>
        {name}
      </span>
    ))}
  </div>
);
