// scripts/build puts this in the module that loads the program's parts, in place of plain `fetch`.
/* exported fetchPart */

/**
 * Many servers give .wasm the wrong type, and a browser will not compile that as it arrives.
 * @param {URL} address
 * @returns {Promise<Response>}
 */
async function fetchPart(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
  return new Response(response.body, { headers: { "content-type": "application/wasm" } });
}
