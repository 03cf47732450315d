// Holds the view's first sound while a control is dragged, and glides from each view's to the next.

import { html } from "../../ui/panel/dom.js";
import { stopPlaying } from "../../ui/panel/player.js";

const LOOP = 0.2; // Seconds. It holds whole periods of any multiple of 5 Hz, and so has no click.
const FADE = 0.015;
const LINGER_MS = 400;

export default function drone(context) {
  const element = html("div", { hidden: true });
  let [speaker, voice, timer, isOn, isHeld] = [null, null, null, null, false];

  function fadeOut() {
    voice?.volume.gain.setTargetAtTime(0, speaker.currentTime, FADE);
    voice?.source.stop(speaker.currentTime + 10 * FADE);
    voice = null;
  }

  function release() {
    clearTimeout(timer);
    if (!isHeld) timer = setTimeout(fadeOut, LINGER_MS);
  }

  /** Safari keeps a context suspended until it is resumed during a click. */
  function wake() {
    speaker ??= new AudioContext();
    speaker.resume().catch(() => {}); // It fails only if the widget is closed meanwhile.
  }

  function wakeAtClick({ target }) {
    if ((isOn || target.checked) && element.closest(".asr")?.contains(target)) wake();
  }

  const sound = context.guarded(async () => {
    stopPlaying();
    wake();
    const [wav] = (await context.call("play", { index: 0 })).buffers;
    const buffer = await speaker.decodeAudioData(await new Blob([wav]).arrayBuffer());
    fadeOut();
    const loop = { loop: true, loopStart: LOOP, loopEnd: 2 * LOOP };
    const source = new AudioBufferSourceNode(speaker, { buffer, ...loop });
    const [volume, now] = [new GainNode(speaker, { gain: 0 }), speaker.currentTime];
    volume.gain.setTargetAtTime(1, now, FADE);
    source.connect(volume).connect(speaker.destination);
    source.start(now, LOOP + (now % LOOP)); // in step with the sound that fades out
    voice = { source, volume };
    release();
  });

  function press({ type, target }) {
    const dragged = type === "pointerdown" && target.closest(".asr-handled, [type=range]");
    isHeld = Boolean(dragged && element.closest(".asr")?.contains(dragged));
    if (isHeld && isOn && !context.frozen) sound();
    else release();
  }

  for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
    document.addEventListener(type, press, { capture: true, signal: context.signal });
  }
  document.addEventListener("click", wakeAtClick, { capture: true, signal: context.signal });
  context.signal.addEventListener("abort", () => speaker?.close());

  function update({ on }) {
    if (on && isOn) sound(); // Neither the opening view nor ticking the box makes a sound.
    isOn = on;
  }
  return { element, update };
}
