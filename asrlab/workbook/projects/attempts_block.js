// The table of attempts. On a phone each row is a card, so each cell carries its column's name.

import { BLOCKS } from "../ui/panel/blocks.js";

export default function attempts() {
  const table = BLOCKS.table();
  table.element.classList.add("asr-attempts");
  function update(data) {
    table.update(data);
    for (const cell of table.element.querySelectorAll("td")) {
      cell.dataset.column = data.columns[cell.cellIndex];
    }
  }
  return { element: table.element, update };
}
