/**
 * Two nodes are paired if they are in one *clique*: an alter with its followers. Summing within each clique is linear in
 * the links, but counts a pair once for each clique that it shares, so the repeats are then listed and taken off.
 */

import { inParts, totalOf } from "../arrays/parts.js";
import { longer } from "../arrays/shared.js";
import { floats, ints, largest, valuesAt } from "../arrays/vectors.js";
import type { Influence } from "../regression/influence.js";
import { fillTile } from "../regression/influence.js";
import type { Entries } from "../regression/product-sums.js";
import { emptyTile, ProductSums, TILE_ROWS } from "../regression/product-sums.js";
import type { Dependence } from "../regression/variance.js";
import { addFollowers, BAND, type Bands, bandsOf, type Rows } from "./bands.js";
import type { Links } from "./network.js";
import { linkCounts } from "./network.js";

interface Cliques {
  /** The followers of alter `j`, ascending, start at `egos[first[j]]` and end before a -1. */
  first: Int32Array;
  egos: Int32Array;
  /** Where each link's ego is in `egos`. */
  places: Int32Array;
  /** In the clique of an alter with more followers than this, only the linked pairs count. */
  hub: number;
}

const isHub = ({ first, hub }: Cliques, alter: number) => first[alter + 1] - first[alter] - 1 > hub;

function cliquesOf({ start, alters, width }: Links, followers: Int32Array, hub: number): Cliques {
  const first = ints(width + 1);
  for (let alter = 0; alter < width; alter++) first[alter + 1] = first[alter] + followers[alter] + 1;
  const next = ints(width + 1);
  next.set(first);
  const places = ints(alters.length);
  for (let link = 0; link < alters.length; link++) places[link] = next[alters[link]]++;
  const egos = ints(first[width]).fill(-1);
  inParts(import.meta.url, placeEgos, { start, places, egos }, start.length - 1);
  return { first, egos, places, hub };
}

export function placeEgos({ start, places, egos }: Record<string, Int32Array>, from: number, to: number): void {
  for (let ego = from; ego < to; ego++) {
    for (let link = start[ego], end = start[ego + 1]; link < end; link++) egos[places[link]] = ego;
  }
}

interface Interleaving {
  statistics: readonly Influence[];
  nodeOfRow: Int32Array;
  values: Float64Array;
}

/** Puts each node's influence rows for all statistics side by side. */
export function interleave({ statistics, nodeOfRow, values }: Interleaving, from: number, to: number): void {
  const width = statistics.length;
  const tile = emptyTile(width);
  for (let first = from; first < to; first += TILE_ROWS) {
    fillTile(tile, statistics, first);
    for (let i = 0, length = Math.min(TILE_ROWS, to - first); i < length; i++) {
      for (let k = 0, at = nodeOfRow[first + i] * width; k < width; k++) values[at + k] = tile[k * TILE_ROWS + i];
    }
  }
}

interface PairSumming {
  entries: Entries;
  rows: Rows;
  links: Pick<Links, "start" | "alters">;
  bands: Bands;
  cliques: Cliques;
  /** For each node that is known to have no repeats, one more than its number of cliques. Otherwise 0. */
  settled: Int32Array;
}

/** Over one band: ψᵢψⱼ' for each ordered pair of each clique, and for each follower with itself unless the alter is a hub. */
export function sumCliques({ entries, rows, bands, cliques }: PairSumming, from: number, to: number): number[] {
  const { values, width } = rows;
  const sums = new ProductSums(entries, width);
  const totals = floats((to - from) * width);
  addFollowers(totals, bands, from, rows);
  const [followers, partners] = [emptyTile(width), emptyTile(width)];
  for (let first = from; first < to; first += TILE_ROWS) {
    const length = Math.min(TILE_ROWS, to - first);
    for (let alter = first; alter < first + length; alter++) {
      const joins = isHub(cliques, alter) ? 0 : 1;
      const isNode = alter * width < values.length;
      for (let k = 0, at = alter - first; k < width; k++, at += TILE_ROWS) {
        const total = totals[(alter - from) * width + k];
        followers[at] = total;
        partners[at] = joins * total + (isNode ? 2 * values[alter * width + k] : 0);
      }
    }
    sums.add(length, followers, partners);
  }
  return sums.totals();
}

/** Lists the later nodes of a node's cliques, and calls `onRepeat` whenever one comes again. */
class RepeatFinder {
  private readonly start: Int32Array;
  private readonly alters: Int32Array;
  /** One bit a node, which stays in the processor's cache. */
  private readonly seen: Int32Array;
  private partners: Int32Array = new Int32Array(1024);
  private fetched = 0;

  constructor(
    links: PairSumming["links"],
    private readonly cliques: Cliques,
    private readonly onRepeat: (node: number, partner: number) => void,
  ) {
    this.start = links.start;
    this.alters = links.alters;
    this.seen = ints((links.start.length >> 5) + 1);
  }

  /** Fetches the cliques of these nodes. Alone in a loop with no other work, the processor overlaps the cache misses. */
  fetch(from: number, to: number): void {
    const { egos, places } = this.cliques;
    let { fetched } = this;
    for (let link = this.start[from], end = this.start[to]; link < end; link++) fetched ^= egos[places[link] + 1];
    this.fetched = fetched;
  }

  /** Gives the number of cliques in which the node was paired with itself. */
  visit(node: number): number {
    const { start, alters, seen, cliques } = this;
    const { first, egos, places } = cliques;
    const hasHubs = cliques.hub < Number.POSITIVE_INFINITY;
    let found = 0;
    let nCliques = 0;
    for (let place = first[node + 1] - 2; place >= first[node] && egos[place] > node; place--) {
      found = this.meet(node, egos[place], found);
    }
    for (let link = start[node], end = start[node + 1]; link < end; link++) {
      const alter = alters[link];
      if (alter > node && alter < start.length - 1) found = this.meet(node, alter, found);
      if (hasHubs && isHub(cliques, alter)) continue;
      nCliques++;
      for (let place = places[link] + 1; egos[place] >= 0; place++) found = this.meet(node, egos[place], found);
    }
    const { partners } = this;
    while (found > 0) seen[partners[--found] >> 5] = 0;
    return nCliques;
  }

  private meet(node: number, partner: number, found: number): number {
    const word = this.seen[partner >> 5];
    if ((word >> partner) & 1) {
      this.onRepeat(node, partner);
      return found;
    }
    this.seen[partner >> 5] = word | (1 << partner);
    if (found === this.partners.length) this.partners = longer(this.partners, 0);
    this.partners[found] = partner;
    return found + 1;
  }
}

/** For these nodes, the negative of what `sumCliques` counted beyond each pair of distinct nodes once. */
export function sumRepeats(
  { entries, rows, links, cliques, settled }: PairSumming,
  from: number,
  to: number,
): number[] {
  const { values, width } = rows;
  const sums = new ProductSums(entries, width);
  const [own, excess] = [emptyTile(width), emptyTile(width)];
  let lastRepeated = -1;
  const repeats = new RepeatFinder(links, cliques, (node, partner) => {
    lastRepeated = node;
    for (let k = 0; k < width; k++) excess[k * TILE_ROWS + (node % TILE_ROWS)] -= 2 * values[partner * width + k];
  });
  for (let first = from; first < to; first += TILE_ROWS) {
    const length = Math.min(TILE_ROWS, to - first);
    excess.fill(0);
    if (!settled[first]) repeats.fetch(first, first + length);
    for (let i = 0; i < length; i++) {
      const node = first + i;
      const nCliques = settled[node] ? settled[node] - 1 : repeats.visit(node);
      if (lastRepeated !== node) settled[node] = nCliques + 1;
      for (let k = 0, at = i; k < width; k++, at += TILE_ROWS) {
        own[at] = values[node * width + k];
        excess[at] -= nCliques * own[at];
      }
    }
    sums.add(length, own, excess);
  }
  return sums.totals();
}

/** For each node, the total of `values` over its cliques. Nodes that a hub's clique shares with another count twice. */
function sumsOverCliques(values: Float64Array, links: Links, cliques: Cliques): Float64Array {
  const { start, alters, width } = links;
  const cliqueTotals = floats(width);
  cliqueTotals.set(values);
  for (let node = 0; node < values.length; node++) {
    for (let link = start[node]; link < start[node + 1]; link++) cliqueTotals[alters[link]] += values[node];
  }
  const totals = cliqueTotals.slice(0, values.length);
  const repeats = new RepeatFinder(links, cliques, (node, partner) => {
    totals[node] -= values[partner];
    totals[partner] -= values[node];
  });
  for (let node = 0; node < values.length; node++) {
    repeats.visit(node);
    for (let link = start[node]; link < start[node + 1]; link++)
      totals[node] += cliqueTotals[alters[link]] - values[node];
  }
  return totals;
}

/** `followers` are the in-degrees, and `nodeOfRow` gives the node of each influence row. */
export function cliqueDependence(links: Links, followers: Int32Array, nodeOfRow: Int32Array, hub: number): Dependence {
  const { start, alters } = links;
  const size = start.length - 1;
  const cliques = cliquesOf(links, followers, hub);
  const bands = bandsOf({ ...links, weights: undefined });
  const settled = ints(size);
  return {
    pairSums(statistics, entries) {
      const values = floats(size * statistics.length);
      inParts(import.meta.url, interleave, { statistics, nodeOfRow, values }, nodeOfRow.length);
      const summing = {
        entries,
        rows: { values, width: statistics.length },
        links: { start, alters },
        bands,
        cliques,
        settled,
      };
      return totalOf([
        ...inParts(import.meta.url, sumCliques, summing, links.width, BAND),
        ...inParts(import.meta.url, sumRepeats, summing, size),
      ]);
    },
    neighbourSums(values) {
      const byNode = floats(size);
      for (let row = 0; row < values.length; row++) byNode[nodeOfRow[row]] = values[row];
      return valuesAt(sumsOverCliques(byNode, links, cliques), nodeOfRow);
    },
    // With hubs, `pairSums` leaves out pairs that `neighbourSums` counts.
    mostNeighbours: Number.isFinite(hub)
      ? Number.POSITIVE_INFINITY
      : (1 + largest(linkCounts(links))) * (1 + largest(followers)),
  };
}
