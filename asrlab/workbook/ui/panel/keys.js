// Which keys a widget keeps for itself. The rest, such as Ctrl+S, go on to JupyterLab.

const MOVING = /^(Arrow\w+|Home|End|Page\w+)$/;
const EDITING = /^(Backspace|Delete|Dead|Process|[acvxyz])$/i;
const MODIFIERS = /^(Shift|Control|Alt|AltGraph|Meta|Tab)$/;
const TYPED_IN = "textarea, select, input[type=text]";

/** Whether the focused control does something of its own with this key. */
export function isControlsOwn(event) {
  const { key, target } = event;
  const command = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  if (MODIFIERS.test(key)) return true;
  if (key === "Enter" && (command || event.shiftKey || event.altKey)) return false;
  if (target.matches(TYPED_IN)) {
    return command ? MOVING.test(key) || EDITING.test(key) : key !== "Escape";
  }
  if (command || event.altKey) return false;
  const presses = key === " " || key === "Enter";
  return target.matches("input")
    ? presses || MOVING.test(key)
    : presses && target.matches("button, summary");
}

/** Run the action that `actions` has for a key, unless a field wants the key for itself. */
export function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    const pressing = event.key === " " && event.target.matches("button, input");
    if (event.target.matches(TYPED_IN) || pressing) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    actions[event.key](event);
  });
}
