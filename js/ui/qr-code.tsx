// A QR code. It is black on white in a dark theme too, since many scanners need that.
import { useMemo } from "preact/hooks";
import { encodeQR } from "qr";

/** What the largest code holds. */
const MOST_BYTES = 2_953;

/** Draws nothing for a text that no code can hold. */
export function QrCode({ text, label }: { text: string; label: string }) {
  const code = useMemo(() => draw(text), [text]);
  return (
    code && (
      <svg class="qr" role="img" aria-label={label} viewBox={`0 0 ${code.size} ${code.size}`}>
        <path d={`M0 0h${code.size}v${code.size}H0z`} fill="#fff" />
        <path d={code.path} fill="#000" shape-rendering="crispEdges" />
      </svg>
    )
  );
}

function draw(text: string) {
  if (new TextEncoder().encode(text).length > MOST_BYTES) {
    return null;
  }
  const rows = encodeQR(text, "raw", { ecc: "low", border: 4 });
  const squares = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return { size: rows.length, path: squares.join("") };
}
