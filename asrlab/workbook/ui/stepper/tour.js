// Where a clicker stops in a stepper. It has two buttons, so no run may take many presses.

// A stepper that opens on a cell is there for its arithmetic. Any other is there for its result.
export const MOST_PRESSES = { detailed: 24, brief: 10, examples: 2 };

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);

/** At most `count` of the positions, evenly spread, and always the last. */
function spread(positions, count) {
  if (positions.length <= count) return positions;
  return range(1, count).map((n) => positions[Math.round((n * positions.length) / count) - 1]);
}

/** The first steps come one at a time. Whole columns follow, and then the backtrace. */
export function tour({ first, last, columnEnds, opening }, mostPresses) {
  if (last - first <= mostPresses) return range(first, last);
  const singly = first + Math.floor(mostPresses / 2);
  const stops = new Set(range(first, singly));
  if (opening < last) stops.add(opening); // The lesson's text speaks of this one.
  const left = mostPresses + 1 - stops.size;
  const columns = columnEnds.filter((end) => end > singly);
  const rest = range((columns.at(-1) ?? singly) + 1, last);
  const forRest = Math.min(rest.length, columns.length ? Math.ceil(left / 3) : left);
  for (const stop of [...spread(columns, left - forRest), ...spread(rest, forRest)])
    stops.add(stop);
  for (let next = singly + 1; stops.size <= mostPresses; next++) stops.add(next);
  return [...stops].sort((a, b) => a - b);
}
