// Downloads a file of the site with its progress, and knows the ways in which that can fail.

const STALL_MS = 30_000;
const REMEDY = "Check your connection, and try again. If that does not help, reload the page.";

export const CAUSES = {
  lost: `A file of this site did not arrive. ${REMEDY}`,
  damaged: `A file of this site is damaged, or the network wants you to sign in. ${REMEDY}`,
  stalled: `Nothing has arrived for ${STALL_MS / 1000} seconds. ${REMEDY}`,
};

/** Calls `onStall` unless `renew` is called again soon, or `end` is. */
export function stallWatch(onStall) {
  let timer;
  const end = () => clearTimeout(timer);
  function renew() {
    end();
    timer = setTimeout(onStall, STALL_MS);
  }
  return { renew, end };
}

/** Gives the bytes, or fails with one of `CAUSES`. store.py puts a file's size into its name. */
export function downloadFile(address, onShare) {
  const size = parseInt(address.pathname.split("-").at(-1));
  const { promise, resolve, reject } = Promise.withResolvers();
  const request = new XMLHttpRequest();
  const stall = stallWatch(() => {
    reject(new Error(CAUSES.stalled));
    request.abort();
  });
  request.onprogress = ({ loaded }) => {
    stall.renew();
    onShare(loaded / size);
  };
  request.onloadend = () => {
    stall.end();
    if (request.status !== 200) reject(new Error(CAUSES.lost));
    else if (request.response?.byteLength !== size) reject(new Error(CAUSES.damaged));
    else resolve(request.response);
  };
  request.open("GET", address);
  request.responseType = "arraybuffer";
  request.send();
  stall.renew();
  return promise;
}
