// Where the cells of a grid go. Column 0 is on the left, and row 0 at the bottom.

const WIDTH = 640;
const HEIGHT = 450;
const LARGEST_CELL = 72;
const TRELLIS_ROW = [24, 44];
const TRELLIS_COLUMN = 104;
const TRELLIS_WIDTH = 680;
const LETTER = 10.5;

export const LONGEST_LABEL = 12;
export const STRIP = 54;
export const FOOTER_ROW = 24;
export const POSITION = 17;

const widest = (texts) =>
  LETTER * Math.min(LONGEST_LABEL, Math.max(0, ...texts.map((t) => t.length)));

/** A trellis has wide, low cells, which leave room for its arcs and for the jugs above it. */
export function layOut({ x, y, footer, trellis }) {
  const [columns, rows] = [x.labels.length, y.labels.length];
  const names = y.groups.map(([name]) => name);
  const symbols = Math.max(14, widest([y.labels.at(-1), ...y.labels.slice(0, 40)])) + 12;
  const rowLabels = symbols + (y.positions.length ? POSITION + 4 : 0);
  const left = 26 + rowLabels + (y.groups.length ? widest(names) + 12 : 0) + (y.strip ? STRIP : 0);
  const below = 54 + (x.strip ? STRIP : 0) + (x.positions.length ? POSITION : 0);
  const room = { width: (trellis ? TRELLIS_WIDTH : WIDTH) - left - 8, height: HEIGHT - below - 6 };

  const wanted = widest([
    ...x.labels.slice(0, 40),
    ...footer.flatMap((row) => row[1].slice(0, 40)),
  ]);
  let height = Math.min(LARGEST_CELL, (room.height - footer.length * FOOTER_ROW) / rows);
  let width = Math.min(Math.max(height, 54, wanted + 12), room.width / columns);
  if (trellis) {
    height = Math.min(height, Math.max(TRELLIS_ROW[0], Math.min(TRELLIS_ROW[1], 220 / rows)));
    width = Math.min(TRELLIS_COLUMN, room.width / columns);
  }
  const labelled = height >= 22 && width >= (trellis ? 38 : 30);
  if (labelled) {
    height = Math.min(height, width);
  } else {
    [width, height] = [room.width / columns, room.height / rows];
    const alike = Math.max(width / height, height / width) < 4;
    if (alike && y.groups.length === 0) width = height = Math.min(width, height);
  }

  const [top, bottom, right] = [6, 6 + rows * height, left + columns * width];
  const shownFooter = labelled ? footer : [];
  return {
    ...{ columns, rows, width, height, labelled, left, right, top, bottom, rowLabels, below },
    footer: shownFooter,
    size: [right + 8, bottom + below + shownFooter.length * FOOTER_ROW],
    x: (column) => left + column * width,
    y: (row) => bottom - row * height,
    centre: ([t, r]) => [left + (t + 0.5) * width, bottom - (r + 0.5) * height],
    box: ([t, r]) => ({ x: left + t * width, y: bottom - (r + 1) * height, width, height }),
    cellAt(point) {
      const [t, r] = [(point.x - left) / width, (bottom - point.y) / height].map(Math.floor);
      return t >= 0 && t < columns && r >= 0 && r < rows ? [t, r] : null;
    },
  };
}
