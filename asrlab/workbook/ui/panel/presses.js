// One gesture is one press: the second click of a double click does nothing, nor does a held key.
// The page listens, and not each button, since the first click may put another under the pointer.

const OURS = ".asr, .site-bar, .reading-bar, .answers, .optional-fold, .lecture-caption";
const PRESSED = "button, summary, #other-theme, [type=checkbox], label:has([type=checkbox])";

function ignoreRepeat(event) {
  const isRepeat = event.detail > 1 || (event.repeat && event.key === "Enter");
  const control = isRepeat && event.target.closest?.(PRESSED);
  if (!control || !control.closest(OURS) || "repeats" in control.dataset) return;
  event.preventDefault();
  event.stopPropagation();
}

for (const type of ["mousedown", "click", "keydown"]) {
  addEventListener(type, ignoreRepeat, { capture: true });
}

/** Mark a button that is meant to be pressed many times in a row, so that every click counts. */
export function repeatable(button) {
  button.dataset.repeats = "";
  return button;
}
