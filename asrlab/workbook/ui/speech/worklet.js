// Runs on the audio thread, and hands each block of microphone samples to the page.

registerProcessor(
  "asrlab-tap",
  class extends AudioWorkletProcessor {
    process([channels]) {
      if (channels.length > 0) this.port.postMessage(channels.map((channel) => channel.slice()));
      return true;
    }
  },
);
