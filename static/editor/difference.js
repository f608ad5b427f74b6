/**
 * The one stretch in which two texts differ. Replacing no more than that leaves the caret and the view in place.
 * @param {string} old @param {string} wanted
 * @returns {{ from: number, to: number, insert: string } | undefined}
 */
export function difference(old, wanted) {
  if (old === wanted) return undefined;
  const shorter = Math.min(old.length, wanted.length);
  let [before, after] = [0, 0];
  while (before < shorter && old[before] === wanted[before]) before++;
  while (before + after < shorter && old.at(-1 - after) === wanted.at(-1 - after)) after++;
  return { from: before, to: old.length - after, insert: wanted.slice(before, wanted.length - after) };
}
