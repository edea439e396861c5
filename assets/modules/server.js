/** The line to the server: a request is tried until it gets through, or is refused. */

import { setText } from "./dom.js";
import { prefix, sleep } from "./state.js";

const RETRY_MS = [60, 120, 250, 500, 1000, 2000];
const SILENCE_MS = 15000;
const DISCONNECTED =
  "Disconnected from the server. What you see is out of date. Your changes and pins are kept, and the page will catch up by itself.";
let failures = 0;

/** The server's final word. `field` is the part of the request that was at fault. */
export class Refusal extends Error {
  /** @type {string | undefined} */
  field;
}

/** @param {boolean} isUp */
function connection(isUp) {
  failures = isUp ? 0 : failures + 1;
  const isLost = failures >= 3;
  document.body.classList.toggle("disconnected", isLost);
  setText(document.getElementById("connection"), isLost ? DISCONNECTED : "");
}

/**
 * What a busy server says. Any other failure is thrown.
 * @param {Response} response
 * @returns {Promise<string>}
 */
async function whyBusy(response) {
  const reply = await response.json().catch(() => ({}));
  if (response.status >= 500 && !reply.error) throw new Error("no server behind the proxy");
  connection(true);
  if (reply.busy) return reply.error;
  const text = reply.error ?? `The server refused the request (${response.status}).`;
  throw Object.assign(new Refusal(text), { field: reply.field });
}

/**
 * Each line of a reply, as it arrives.
 * @param {Response} response
 * @param {() => void} heard Called whenever anything comes.
 * @returns {AsyncGenerator<string>}
 */
async function* linesOf(response, heard) {
  // One that is not streamed is a single line, and the browser reads it with less work.
  if (response.headers.get("Content-Type") === "application/json") {
    yield await response.text();
    return;
  }
  const [reader, decoder] = [response.body?.getReader(), new TextDecoder()];
  let rest = "";
  while (reader) {
    const { done, value } = await reader.read();
    heard();
    const lines = (rest + (done ? "\n" : decoder.decode(value, { stream: true }))).split("\n");
    rest = lines.pop() ?? "";
    yield* lines.filter(Boolean);
    if (done) return;
  }
}

/**
 * POST, and hand over each line of JSON that comes back.
 * @template Line
 * @param {string} route
 * @param {() => object} body Asked again for each try.
 * @param {{ signal?: AbortSignal, onLine?(line: Line): void, onBusy(text: string): void, isLast?(line: Line): boolean }} options
 * @returns {Promise<Line | undefined>} The last line, unless the request was called off.
 */
export async function post(route, body, { signal, onLine, onBusy, isLast = () => true }) {
  for (let attempt = 0; !signal?.aborted; attempt++) {
    const silent = new AbortController();
    const abort = () => silent.abort();
    let timer = 0;
    const heard = () => {
      clearTimeout(timer);
      timer = setTimeout(abort, SILENCE_MS);
    };
    heard();
    signal?.addEventListener("abort", abort);
    try {
      const response = await fetch(prefix + route, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body()),
        signal: silent.signal,
      });
      if (!response.ok) {
        onBusy(await whyBusy(response));
        await sleep(1500 + 1000 * Math.random());
        continue;
      }
      for await (const text of linesOf(response, heard)) {
        if (signal?.aborted) return undefined;
        const line = JSON.parse(text);
        connection(true);
        onLine?.(line);
        if (isLast(line)) return line;
      }
      throw new Error("the reply was cut short");
    } catch (error) {
      if (error instanceof Refusal) throw error;
      if (signal?.aborted) break;
      connection(false);
      await sleep(RETRY_MS[Math.min(attempt, RETRY_MS.length - 1)]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }
  return undefined;
}
