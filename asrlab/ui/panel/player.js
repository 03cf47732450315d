// Plays one sound at a time on a page, and only when asked.

let playing = null;

export function stopPlaying() {
  if (!playing) return;
  playing.pause();
  URL.revokeObjectURL(playing.src);
  playing = null;
}

export async function play(wav) {
  stopPlaying();
  playing = new Audio(URL.createObjectURL(new Blob([wav], { type: "audio/wav" })));
  try {
    await playing.play();
  } catch (error) {
    if (error.name === "AbortError") return; // Another sound was started first.
    throw new Error("The browser could not play the sound. Check that sound is allowed here.", {
      cause: error,
    });
  }
}
