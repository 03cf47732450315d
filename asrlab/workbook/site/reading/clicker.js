// A clicker has two buttons, so they step a slide's stepper first, and change the slide at its end.
// The stepper names the steps to stop at, in ui/stepper/tour.js.

function stepperIn(slide) {
  const scrubbers = slide.querySelectorAll(".asr-transport [type=range]:enabled");
  const scrubber = [...scrubbers].find((one) => one.offsetParent);
  if (!scrubber) return null;
  const { stops, opening } = JSON.parse(scrubber.dataset.tour);
  const position = Number(scrubber.value);
  return {
    position,
    opening,
    stops,
    ahead: stops.filter((stop) => stop > position),
    behind: stops.filter((stop) => stop < position),
    goTo(stop) {
      scrubber.value = stop;
      scrubber.dispatchEvent(new Event("input"));
    },
  };
}

/** A run starts from its beginning, unless the lecturer has left it somewhere on the way. */
export function rewind(slide) {
  const stepper = stepperIn(slide);
  if (!stepper || stepper.behind.length === 0) return;
  const isUntouched = stepper.position === stepper.opening;
  if (isUntouched || stepper.ahead.length === 0) stepper.goTo(stepper.stops[0]);
}

/** How many presses lead to the end of this slide's stepper. */
export const stepsLeft = (slide) => stepperIn(slide)?.ahead.length ?? 0;

export function clickerKeys(currentSlide, move) {
  let isSpent = false; // A button that is held down changes the slide once.

  const advance = (direction) => (event) => {
    if (event.repeat && isSpent) return;
    const stepper = event.repeat ? null : stepperIn(currentSlide());
    const stop = direction > 0 ? stepper?.ahead[0] : stepper?.behind.at(-1);
    isSpent = stop === undefined;
    if (isSpent) move(direction);
    else stepper.goTo(stop);
  };

  function skipOrRestart() {
    const stepper = stepperIn(currentSlide());
    stepper?.goTo(stepper.ahead.at(-1) ?? stepper.stops[0]);
  }

  // The third button, which is meant to blank the screen, sends "b" or a full stop.
  const third = { b: skipOrRestart, B: skipOrRestart, ".": skipOrRestart };
  return { PageDown: advance(1), PageUp: advance(-1), ...third };
}
