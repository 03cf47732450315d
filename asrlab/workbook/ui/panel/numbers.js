// Reads numbers as typed.py does, for the answers that are judged in the browser.

const DECIMAL = String.raw`[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?`;
const POWER = String.raw`(?:(${DECIMAL})\s*[×x*·]\s*)?([+-]?)10\s*(?:\^|\*\*)\s*\(?([+-]?\d{1,2})\)?`;
const NUMBER = new RegExp(
  String.raw`^(?:(${DECIMAL})(?:\s*[/⁄]\s*(${DECIMAL}))?|${POWER})\s*(%?)$`,
);

/** "1,5", " 7 ", "7/7", "62.5%" and "3×10^-2" are numbers. Anything else is NaN. */
export function readNumber(typed) {
  const plain = typed.replace(/[⁰¹²³⁴-⁹⁻]+/g, "^$&").normalize("NFKC");
  const found = NUMBER.exec(plain.trim().replace(/[−–]/g, "-"));
  if (!found || /\d[¼-¾⅐-⅞]/.test(typed)) return NaN; // "1½" would become 11/2.
  const [, above = "1", below = "1", factor = "1", sign = "", power = "0", percent] = found;
  const [a, b, c] = [above, below, factor].map((part) => Number(part.replace(",", ".")));
  return ((a / b) * c * Number(`${sign}1e${power}`)) / (percent ? 100 : 1);
}
