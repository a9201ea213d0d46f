import type { LinkCounts, Links } from "./network.js";

/** One entry a link. An end of -1 is blank, and an ego from `nEgos` up is not a node. */
export interface EdgeList {
  egos: Int32Array;
  alters: Int32Array;
  weights?: Float64Array;
}

/** Called when one link has two weights; it throws. */
export type OnConflict = (ego: number, alter: number, weights: [number, number]) => never;

/** Up to this many links, searching an ego's own list beats a look-up in a table as long as the network. */
const SHORT_ROW = 16;

/** Sparse rows in the order given, less blank ends, unknown egos, self-links and repeats, which are counted. */
export function buildLinks(nEgos: number, edges: EdgeList, counts: LinkCounts, onConflict: OnConflict): Links {
  const { egos, alters: ends, weights: given } = edges;
  const start = new Int32Array(nEgos + 2);
  let width = nEgos;
  for (let k = 0; k < egos.length; k++) {
    if (egos[k] < 0 || ends[k] < 0) counts.blankEnds++;
    else if (egos[k] >= nEgos) counts.unknownEgos++;
    else if (egos[k] === ends[k]) counts.selfLinks++;
    else {
      start[egos[k] + 2]++;
      if (ends[k] >= width) width = ends[k] + 1;
    }
  }
  for (let ego = 0; ego < nEgos; ego++) start[ego + 2] += start[ego + 1];
  const alters = new Int32Array(start[nEgos + 1]);
  const weights = given && new Float64Array(alters.length);
  for (let k = 0; k < egos.length; k++) {
    const ego = egos[k];
    if (ego < 0 || ends[k] < 0 || ego >= nEgos || ego === ends[k]) continue;
    const link = start[ego + 1]++;
    alters[link] = ends[k];
    if (weights) weights[link] = given[k];
  }
  const links = mergeRepeats(
    { kind: "links", start: start.subarray(0, nEgos + 1), alters, weights, width },
    onConflict,
  );
  counts.repeats += alters.length - links.alters.length;
  return links;
}

function mergeRepeats(links: Links, onConflict: OnConflict): Links {
  const { start, alters, weights } = links;
  let keptAt: Int32Array | undefined;
  let kept = 0;
  for (let ego = 0, from = 0; ego < start.length - 1; ego++) {
    const first = kept;
    const to = start[ego + 1];
    const long = to - from > SHORT_ROW;
    if (long) keptAt ??= new Int32Array(links.width).fill(-1);
    for (let link = from; link < to; link++) {
      const alter = alters[link];
      let earlier = kept - 1;
      if (long && keptAt) earlier = keptAt[alter];
      else while (earlier >= first && alters[earlier] !== alter) earlier--;
      if (earlier < first) {
        if (long && keptAt) keptAt[alter] = kept;
        if (weights) weights[kept] = weights[link];
        alters[kept++] = alter;
      } else if (weights && Math.abs(weights[earlier] - weights[link]) > 1e-12 * Math.abs(weights[link])) {
        onConflict(ego, alter, [weights[earlier], weights[link]]);
      }
    }
    from = to;
    start[ego + 1] = kept;
  }
  return { ...links, alters: alters.subarray(0, kept), weights: weights?.subarray(0, kept) };
}

/** Every link in both directions. */
export function mirror({ start, alters, weights }: Links, onConflict: OnConflict): Links {
  const nLinks = alters.length;
  const both: EdgeList = { egos: new Int32Array(2 * nLinks), alters: new Int32Array(2 * nLinks) };
  for (let ego = 0; ego < start.length - 1; ego++) both.egos.fill(ego, start[ego], start[ego + 1]);
  both.egos.set(alters, nLinks);
  both.alters.set(alters);
  both.alters.set(both.egos.subarray(0, nLinks), nLinks);
  if (weights) {
    both.weights = new Float64Array(2 * nLinks);
    both.weights.set(weights);
    both.weights.set(weights, nLinks);
  }
  return buildLinks(start.length - 1, both, { repeats: 0, selfLinks: 0, blankEnds: 0, unknownEgos: 0 }, onConflict);
}

/** The links for which `keep` holds. */
export function filterLinks(links: Links, keep: (link: number, ego: number) => boolean): Links {
  const start = new Int32Array(links.start.length);
  const alters = new Int32Array(links.alters.length);
  const weights = links.weights && new Float64Array(alters.length);
  let kept = 0;
  for (let ego = 0; ego < start.length - 1; ego++) {
    for (let link = links.start[ego]; link < links.start[ego + 1]; link++) {
      if (!keep(link, ego)) continue;
      if (weights && links.weights) weights[kept] = links.weights[link];
      alters[kept++] = links.alters[link];
    }
    start[ego + 1] = kept;
  }
  return { ...links, start, alters: alters.subarray(0, kept), weights: weights?.subarray(0, kept) };
}

/** Each ego's weights as shares of their total. Without weights, the shares are equal. */
export function normalize(links: Links): Links {
  const { start } = links;
  const weights = links.weights?.slice() ?? new Float64Array(links.alters.length).fill(1);
  for (let ego = 0; ego < start.length - 1; ego++) {
    let total = 0;
    for (let link = start[ego]; link < start[ego + 1]; link++) total += weights[link];
    if (total !== 0) for (let link = start[ego]; link < start[ego + 1]; link++) weights[link] /= total;
  }
  return { ...links, weights };
}

/** How many egos name each alter. */
export function inDegrees({ alters, width }: Links): Int32Array {
  const degrees = new Int32Array(width);
  for (let link = 0; link < alters.length; link++) degrees[alters[link]]++;
  return degrees;
}
