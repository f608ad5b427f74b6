// Gets the compiler's files: from the page itself, from the browser's cache, or from the site.

/**
 * @typedef {object} Manifest What `compiler.json` holds. scripts/compiler writes it.
 * @property {number} [format]
 * @property {Record<string, { name: string, size: number }>} [files]
 * @property {string} [notices] The name of the file with the licences.
 * @property {boolean} [building] scripts/serve is still building it.
 */

const MANIFEST = "compiler.json";
const FORMAT = 1;
const MANIFEST_MILLISECONDS = 4000;

/** Why there is no compiler. The message is "absent", "building" or "offline". */
export class Unavailable extends Error {}

/** Browsers have a cache only over HTTPS and on localhost. Several copies of the site may share one origin. */
async function openCache() {
  try {
    return await caches.open(`lcd-tutor ${new URL(".", document.baseURI)} compiler`);
  } catch {
    return undefined;
  }
}

/** The one-file tutorial carries its files as Base64. @param {string} name @returns {Uint8Array | undefined} */
function inPage(name) {
  const text = document.getElementById(`file-${name}`)?.textContent;
  if (!text) return undefined;
  const decoded = atob(text);
  const bytes = new Uint8Array(decoded.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = decoded.charCodeAt(at);
  return bytes;
}

/** @param {Cache | undefined} cache @returns {Promise<Manifest>} */
async function manifest(cache) {
  const own = inPage(MANIFEST);
  if (own) return JSON.parse(new TextDecoder().decode(own));
  if (document.getElementById("wasm")) throw new Unavailable("absent");
  const kept = await cache?.match(MANIFEST);
  const signal = kept && AbortSignal.timeout(MANIFEST_MILLISECONDS);
  const served = await fetch(MANIFEST, { cache: "no-cache", signal }).catch(() => undefined);
  // Some servers answer for any missing file with the page.
  /** @type {Manifest | undefined} */
  const found = (await served?.json().catch(() => undefined)) ?? (await kept?.json());
  if (found?.format === FORMAT) return found;
  throw new Unavailable(found?.building ? "building" : served ? "absent" : "offline");
}

/** @param {string} name @param {(bytes: number) => void} count @returns {Promise<Uint8Array>} */
async function download(name, count) {
  const response = await fetch(name);
  if (!response.ok || !response.body) throw new Error(`${name}: ${response.status}`);
  /** @type {TransformStream<Uint8Array, Uint8Array>} */
  const counting = new TransformStream({
    transform(piece, next) {
      count(piece.length);
      next.enqueue(piece);
    },
  });
  return new Uint8Array(await new Response(response.body.pipeThrough(counting)).arrayBuffer());
}

/**
 * @param {(share: number) => void} onprogress It is called only while something comes over the network.
 * @returns {Promise<{ manifest: Manifest, packed: import("./tools.js").Packed, keep: () => Promise<void> }>}
 *   `keep` stores the files for use offline. Call it once they are known to be sound.
 */
export async function gather(onprogress) {
  const cache = await openCache();
  const found = await manifest(cache);
  const files = Object.entries(found.files ?? {});
  const total = files.reduce((sum, [, { size }]) => sum + size, 0);
  /** @type {[string, Uint8Array][]} */
  const downloaded = [];
  let received = 0;
  /** @param {string} name */
  const get = async (name) => {
    const kept = inPage(name) ?? (await (await cache?.match(name))?.arrayBuffer());
    if (kept) return new Uint8Array(kept);
    onprogress(received / total);
    const bytes = await download(name, (length) => onprogress(Math.min(1, (received += length) / total)));
    downloaded.push([name, bytes]);
    return bytes;
  };
  const contents = await Promise.all(files.map(([, { name }]) => get(name))).catch(() => {
    throw new Unavailable("offline");
  });
  const keep = async () => {
    if (!cache || !downloaded.length) return;
    for (const [name, bytes] of downloaded) await cache.put(name, new Response(/** @type {BodyInit} */ (bytes)));
    await cache.put(MANIFEST, Response.json(found));
    const wanted = [MANIFEST, ...files.map(([, { name }]) => name)];
    for (const request of await cache.keys())
      if (!wanted.some((name) => request.url.endsWith(`/${name}`))) await cache.delete(request);
  };
  return { manifest: found, packed: Object.fromEntries(files.map(([role], at) => [role, contents[at]])), keep };
}

/** Every file that a copy of the site needs in order to compile. @returns {Promise<[string, Uint8Array][]>} */
export async function siteFiles() {
  const { manifest, packed } = await gather(() => {});
  const notices = manifest.notices ?? "";
  /** @type {[string, Uint8Array][]} */
  const files = Object.entries(manifest.files ?? {}).map(([role, { name }]) => [name, packed[role]]);
  files.push([notices, await download(notices, () => {})]);
  return [[MANIFEST, new TextEncoder().encode(JSON.stringify(manifest))], ...files];
}
