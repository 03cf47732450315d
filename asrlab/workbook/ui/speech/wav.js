// Sound goes to Python as 16-bit WAV. Where Python has no decoders, the browser's stand in.

const DECODED_RATE = 48000; // A browser does not tell a file's own rate.
const CODEC_SLACK = 0.15;

/** A WAV file with all the channels. Python mixes them, as it does for any file. */
export function encodeWav(blocks, channels, rate) {
  const bytes = 2 * channels * blocks.reduce((length, block) => length + block[0].length, 0);
  const file = new DataView(new ArrayBuffer(44 + bytes));
  let offset = 0;
  const text = (letters) => [...letters].forEach((c) => file.setUint8(offset++, c.charCodeAt(0)));
  const short = (value) => file.setInt16((offset += 2) - 2, value, true);
  const long = (value) => file.setUint32((offset += 4) - 4, value, true);
  text("RIFF");
  long(36 + bytes);
  text("WAVEfmt ");
  long(16);
  [1, channels].forEach(short);
  [rate, 2 * channels * rate].forEach(long);
  [2 * channels, 16].forEach(short);
  text("data");
  long(bytes);
  for (const block of blocks) {
    for (let index = 0; index < block[0].length; index++) {
      for (let channel = 0; channel < channels; channel++) {
        const sample = (block[channel] ?? block[0])[index];
        short(Math.max(-32768, Math.min(32767, Math.round(32768 * sample))));
      }
    }
  }
  return file.buffer;
}

function isPlainWav(bytes) {
  const head = String.fromCharCode(...new Uint8Array(bytes.slice(0, 36)));
  return head.startsWith("WAVEfmt ", 8) && head.startsWith("\x01\0", 20) && head[34] === "\x10";
}

/** What the file says of itself, or 0. */
function promisedSeconds(bytes) {
  const sound = new Audio(URL.createObjectURL(new Blob([bytes])));
  return new Promise((resolve) => {
    sound.onloadedmetadata = () => resolve(Number.isFinite(sound.duration) ? sound.duration : 0);
    sound.onerror = () => resolve(0);
    setTimeout(resolve, 2000, 0); // A phone loads nothing until a sound is played.
  });
}

/** A file of any format that the browser knows, as WAV. Null if Python can take it as it is. */
export async function decoded(name, bytes, longest) {
  if (bytes.byteLength === 0 || isPlainWav(bytes)) return null;
  function requireWithin(seconds) {
    if (seconds <= longest + CODEC_SLACK) return;
    throw new Error(
      `${name} is longer than the limit of ${longest} seconds. Cut out the part that you need.`,
    );
  }
  requireWithin(await promisedSeconds(bytes));
  const decoder = new OfflineAudioContext(1, 1, DECODED_RATE);
  const sound = await decoder.decodeAudioData(bytes.slice(0)).catch(() => null);
  if (!sound) return null; // Python says what is wrong with it.
  requireWithin(sound.duration);
  const channels = Array.from({ length: sound.numberOfChannels }, (_, n) =>
    sound.getChannelData(n),
  );
  return encodeWav([channels], channels.length, DECODED_RATE);
}
