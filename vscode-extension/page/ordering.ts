// The order of a table's cells: numbers by their value, and then texts as a person would sort them.

const DECIMAL = String.raw`\d+(?:\.\d+)?(?:e-?\d+)?`;
// Such as "4/5", "≈ 0.99", "1 - 2e-14", "0.96 (24/25)", "0.1 to 0.2" and "0.99… (0.991 to 0.992)".
const NUMBER = new RegExp(
  String.raw`^(?:≈ |\S+… \()?(-?${DECIMAL})(?:/(\d+))?(?: ([-+]) (${DECIMAL}))?(?:$| \(| to )`,
);
const TEXTS = new Intl.Collator("en", { numeric: true });

/** The distance from 1 is kept apart, as adding it may round it away. */
function numberIn(cell: string): [value: number, rest: number] | undefined {
  const [, first, denominator, sign, gap] = NUMBER.exec(cell) ?? [];
  if (first === undefined) return undefined;
  const rest = gap === undefined ? 0 : Number(`${sign}${gap}`);
  return [Number(first) / Number(denominator ?? 1) + rest, rest];
}

export function compareCells(left: string, right: string): number {
  const [a, b] = [numberIn(left), numberIn(right)];
  if (a && b) return a[0] - b[0] || a[1] - b[1];
  return a ? -1 : b ? 1 : TEXTS.compare(left, right);
}
