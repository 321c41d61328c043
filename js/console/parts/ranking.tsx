// Named sizes as bars on one scale, to compare at a glance.
import { ShareBar } from "./share-bar.tsx";

export interface Rank {
  name: string;
  size: bigint;
  text: string;
  colour: string;
}

export function Ranking({ ranks }: { ranks: Rank[] }) {
  const most = ranks.reduce((best, { size }) => (size > best ? size : best), 0n);
  return (
    <ul class="ranking inset">
      {ranks.map(({ name, size, text, colour }) => (
        <li key={name}>
          <span>{name}</span>
          <span class="sum">{text}</span>
          <ShareBar label={`${name}: ${text}`} shares={[[colour, size]]} whole={most} />
        </li>
      ))}
    </ul>
  );
}
