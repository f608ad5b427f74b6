/**
 * Edits what another tool wrote, and fails loudly if that is no longer what is expected.
 * @param {string} text @param {RegExp} pattern @param {string} replacement @returns {string}
 */
export function replaced(text, pattern, replacement) {
  if (text.search(pattern) < 0) throw new Error(`nothing in the built site matches ${pattern}`);
  return text.replace(pattern, () => replacement);
}
