// Records at the device's own rate, with the browser's voice processing turned off.

import { html } from "../panel/dom.js";
import { encodeWav } from "./wav.js";

const WORKLET = import.meta.resolve("./worklet.js");
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const BY_POLICY = ["NotAllowedError", "SecurityError"];
const REFUSALS = {
  NotAllowedError: "The microphone is blocked. Allow it in the browser's address bar",
  NotFoundError: "No microphone was found. Plug one in",
  NotReadableError: "The microphone is in use by another program. Close that program",
};

/** Inside a frame, the page around it decides about the microphone. A visitor cannot change that. */
function refusalInFrame(cause) {
  if (!location.protocol.startsWith("http")) {
    const advice = "Open the notebook in a browser with “asrlab lab”, or upload a file.";
    return new Error(`The microphone is blocked inside this program. ${advice}`, { cause });
  }
  const text =
    "The microphone is blocked, because this page is shown inside another page. " +
    "Open this page in its own tab, or upload a file.";
  const link = html("a", { href: location.href, target: "_blank" }, "Open it in a new tab");
  return Object.assign(new Error(text, { cause }), { link });
}

async function openStream() {
  const isFramed = window.top !== window;
  if (!window.isSecureContext || !navigator.mediaDevices) {
    if (isFramed && location.protocol === "https:") throw refusalInFrame(); // Its host is insecure.
    throw new Error(
      "Browsers allow the microphone only on a secure page. " +
        "Open this one through HTTPS or localhost, or upload a file.",
    );
  }
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
  } catch (error) {
    if (isFramed && BY_POLICY.includes(error.name)) throw refusalInFrame(error);
    const refusal = REFUSALS[error.name] ?? "The microphone could not be started. Try again";
    throw new Error(`${refusal}, or upload a file.`, { cause: error });
  }
}

/** Start a take. `news` gives the sound that it has not given yet, and `stop` all of it. */
export async function startRecording({ longest, onLevel, onFull, onLost }) {
  const stream = await openStream();
  const audio = new AudioContext();
  const blocks = [];
  let [length, given] = [0, 0];

  function release() {
    stream.getTracks().forEach((track) => track.stop());
    audio.close();
  }

  try {
    await audio.audioWorklet.addModule(WORKLET);
  } catch (error) {
    release();
    throw new Error("This browser cannot record here. Upload a file.", { cause: error });
  }
  const tap = new AudioWorkletNode(audio, "asrlab-tap");
  tap.port.onmessage = ({ data: channels }) => {
    if (length + channels[0].length > longest * audio.sampleRate) return onFull();
    blocks.push(channels);
    length += channels[0].length;
    const peak = Math.max(...channels.map((channel) => Math.max(...channel.map(Math.abs))));
    onLevel(peak, length / audio.sampleRate);
  };
  audio.createMediaStreamSource(stream).connect(tap).connect(audio.destination);
  // Safari starts a context suspended. This fails only if the take is over before it has resumed.
  audio.resume().catch(() => {});
  stream.getTracks().forEach((track) => track.addEventListener("ended", onLost));
  const wav = (some) => encodeWav(some, blocks[0]?.length ?? 1, audio.sampleRate);
  return {
    seconds: () => length / audio.sampleRate,
    news(mostBytes) {
      if (given === blocks.length) return null;
      const most = Math.floor(mostBytes / (2 * blocks[0].length * blocks[0][0].length));
      const some = blocks.slice(given, given + most);
      given += some.length;
      return wav(some);
    },
    stop() {
      tap.port.onmessage = null;
      release();
      return wav(blocks);
    },
  };
}
