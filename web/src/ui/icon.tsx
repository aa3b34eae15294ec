const ring = (x: number, y: number, r: number) =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS = {
  activity: "M1.5 8h3l2-5 3 10 2-5h3",
  alert: `${ring(8, 8, 6.25)}M8 4.75v3.75M8 11v.25`,
  arrow: "M3 8h10M9 4l4 4-4 4",
  back: "M13.5 9a5.5 5.5 0 0 0-10.25-2.5M2.5 3.25V7h3.75M8 12v.25",
  block: "M8 1.75l5.5 3v6.5l-5.5 3-5.5-3v-6.5zM2.5 4.75l5.5 3 5.5-3M8 7.75v6.5",
  bolt: "M9 1.75L3.25 9H7.5L7 14.25 12.75 7H8.5z",
  caller: "M12.5 13V9.5a4 4 0 0 0-4-4H3.5M6.5 2.5l-3 3 3 3",
  check: "M3 8.5l3.25 3.25L13 4.5",
  chevron: "M6.5 4.5L10 8l-3.5 3.5",
  clock: `${ring(8, 8, 6.25)}M8 4.5V8l2.5 1.5`,
  close: "M4 4l8 8M12 4l-8 8",
  code: "M5 4.5L1.5 8 5 11.5M11 4.5L14.5 8 11 11.5M9.25 3l-2.5 10",
  contract: "M3.5 1.75h6l3 3v9.5h-9zM6 8h4M6 11h4",
  copy: "M5.5 5.5h8v8h-8zM10.5 3v-.5h-8v8H3",
  forward: "M2 4l5.5 4L2 12zM8.5 4L14 8l-5.5 4z",
  into: "M8 2v7.5M4.75 6.5L8 9.75l3.25-3.25M8 13.25v.25",
  moon: "M13.5 9.5A5.75 5.75 0 0 1 6.5 2.5a5.75 5.75 0 1 0 7 7z",
  note: "M3 13l.75-3 7-7L13 5.25l-7 7z",
  origin: `${ring(8, 8, 4)}M8 1.5v3M8 11.5v3M1.5 8h3M11.5 8h3`,
  out: "M8 10V2.5M4.75 5.5L8 2.25l3.25 3.25M8 13.25v.25",
  over: "M2.5 9a5.5 5.5 0 0 1 10.25-2.5M13.5 3.25V7H9.75M8 12v.25",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  play: "M5 3l7.5 5L5 13z",
  reverse: "M11 3L3.5 8 11 13z",
  revert: "M5.5 3L2.5 6l3 3M2.5 6h7.25a3.5 3.5 0 0 1 0 7H7",
  search: `${ring(7, 7, 4.5)}M10.5 10.5L14 14`,
  snapshot: `M1.75 4.75H4.5l1.25-2h4.5l1.25 2h2.75v8.5H1.75z${ring(8, 8.75, 2.25)}`,
  sun: `${ring(8, 8, 2.75)}M8 1.25v1.5M8 13.25v1.5M1.25 8h1.5M13.25 8h1.5M3.25 3.25l1 1M11.75 11.75l1 1M3.25 12.75l1-1M11.75 4.25l1-1`,
  wallet: "M12.5 5V2.75H2v10.5h12V5H2M11 9.25h.25",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
