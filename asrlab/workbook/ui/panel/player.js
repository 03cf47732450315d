// Plays one sound at a time on a page, and only when asked.

let playing = null;
let asker = null;
document.addEventListener("click", ({ target }) => (asker = target.closest?.(".asr")), true);

export function stopPlaying() {
  if (!playing) return;
  playing.pause();
  URL.revokeObjectURL(playing.src);
  playing = null;
}

/** The widget that asked gets an "asr-play" event. `start` is the sound's time in its recording. */
export async function play(wav, start) {
  stopPlaying();
  playing = new Audio(URL.createObjectURL(new Blob([wav], { type: "audio/wav" })));
  const [sound, widget] = [playing, asker];
  try {
    await sound.play();
    widget?.dispatchEvent(new CustomEvent("asr-play", { detail: { sound, start } }));
  } catch (error) {
    if (error.name === "AbortError") return; // Another sound was started first.
    throw new Error("The browser could not play the sound. Check that sound is allowed here.", {
      cause: error,
    });
  }
}
