// Sends a take to Python while it is made, and shows what comes back. See listening.py.

import { PIECE_BYTES } from "./transfer.js";

const PICTURE_MS = 125;

export function listening(context) {
  let preparing = null;

  /** A failure is left for `follow` to meet and to tell. */
  function prepare() {
    preparing ??= context
      .call("prepare", context.settings)
      .catch(() => {})
      .finally(() => (preparing = null));
    return preparing;
  }

  /**
   * One request is out at a time, and takes all the sound that has gathered since the last. So a
   * slow kernel costs pictures, and never sound. Ends with the take, and may give a sentence.
   */
  async function follow(take, signal) {
    let isFirst = true;
    await preparing;
    while (!signal.aborted) {
      const rest = new Promise((resolve) => setTimeout(resolve, PICTURE_MS));
      const [wav, began] = [take.news(PIECE_BYTES), performance.now() - 1000 * take.seconds()];
      const request = { settings: context.settings, isFirst };
      try {
        const { result } = wav ? await context.call("listen", request, [wav]) : {};
        if (result && !signal.aborted) {
          [isFirst, context.take.began] = [false, began];
          context.showLive(result.blocks);
          if (result.is_over) return result.remark;
        }
      } catch (error) {
        return `Recording stopped. ${error.message}`;
      }
      await rest;
    }
  }
  return { prepare, follow };
}
