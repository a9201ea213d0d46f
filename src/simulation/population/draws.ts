/** Random treatments and networks, and outcomes on the true network. */

import { addScaled, floats, ints, scale, valuesAt } from "../../arrays/vectors.js";
import type { Random } from "../../common/random.js";
import { filterLinks, mirror } from "../../network/links.js";
import type { Links } from "../../network/network.js";
import type { Settings, UniformNetwork } from "./design.js";

/** Rounding up takes the place of a comparison, whose outcome the processor cannot foresee. */
export function bernoulli(size: number, share: number, random: Random): Float64Array {
  const values = floats(size);
  for (let node = 0; node < size; node++) values[node] = Math.ceil(share - random.uniform()) | 0;
  return values;
}

/** Fills `values` with standard normals by Marsaglia's polar method, which gives two for one logarithm. */
export function fillNormal(values: Float64Array, random: Random): Float64Array {
  for (let filled = 0; filled < values.length; ) {
    const first = 2 * random.uniform() - 1;
    const second = 2 * random.uniform() - 1;
    const square = first * first + second * second;
    if (square >= 1) continue;
    const factor = Math.sqrt((-2 * Math.log(square)) / square);
    values[filled++] = first * factor;
    if (filled < values.length) values[filled++] = second * factor;
  }
  return values;
}

export function uniformDegrees({ n, min_degree, max_degree }: UniformNetwork, random: Random): Float64Array {
  const degrees = floats(n);
  for (let node = 0; node < n; node++) degrees[node] = min_degree + random.below(max_degree - min_degree + 1);
  return degrees;
}

/** Sparse rows of these lengths, whose alters are yet to be filled in. */
export function emptyLinks(degrees: Float64Array): Links {
  const size = degrees.length;
  const start = ints(size + 1);
  for (let ego = 0; ego < size; ego++) start[ego + 1] = start[ego] + (degrees[ego] | 0);
  return { kind: "links", start, alters: ints(start[size]), width: size };
}

/** Each ego gets its degree in distinct other nodes: its alters in `kept`, and then random ones in random order. */
export function randomLinks(degrees: Float64Array, random: Random, kept?: Links): Links {
  const size = degrees.length;
  const links = emptyLinks(degrees);
  const { start, alters } = links;
  const takenBy = ints(size).fill(-1);
  for (let ego = 0; ego < size; ego++) {
    let link = start[ego];
    takenBy[ego] = ego;
    if (kept) {
      for (let old = kept.start[ego]; old < kept.start[ego + 1]; old++) {
        takenBy[kept.alters[old]] = ego;
        alters[link++] = kept.alters[old];
      }
    }
    random.fillDistinct(alters, link, start[ego + 1], takenBy, ego);
  }
  return links;
}

/**
 * Each ego's first `cap` links: a random choice if its links are in random order. No branch depends on a degree, since
 * the processor cannot foresee one.
 */
export function firstLinks(links: Links, cap: number): Links {
  const { start: from, alters: allAlters, weights: allWeights, width } = links;
  const size = from.length - 1;
  const start = ints(size + 1);
  for (let ego = 0, end = 0; ego < size; ego++) {
    const degree = from[ego + 1] - from[ego];
    end += degree - Number(degree > cap) * (degree - cap);
    start[ego + 1] = end;
  }
  // Each entry first holds the number of links that are left out just before it.
  const alters = ints(start[size]);
  for (let ego = 0; start[ego + 1] < alters.length; ego++) {
    alters[start[ego + 1]] += from[ego + 1] - from[ego] - (start[ego + 1] - start[ego]);
  }
  const weights = allWeights && floats(alters.length);
  for (let link = 0, source = 0; link < alters.length; link++, source++) {
    source += alters[link];
    alters[link] = allAlters[source];
    if (weights) weights[link] = allWeights[source];
  }
  return { kind: "links", start, alters, weights, width };
}

export const linksAbove = (links: Links, threshold: number) =>
  filterLinks(links, (link) => (links.weights?.[link] ?? 1) > threshold);

/** Every link in both directions. They come from one undirected network, so their weights cannot conflict. */
export const bothWays = (links: Links) => mirror(links, () => undefined as never);

/** The same links, with each ego's in random order. */
export function shuffleLinks(links: Links, random: Random): Links {
  const { start } = links;
  const order = ints(links.alters.length);
  for (let ego = 0; ego < start.length - 1; ego++) {
    for (let link = start[ego]; link < start[ego + 1]; link++) {
      const other = start[ego] + random.below(link - start[ego] + 1);
      order[link] = order[other];
      order[other] = link;
    }
  }
  const alters = ints(order.length);
  for (let link = 0; link < order.length; link++) alters[link] = links.alters[order[link]];
  return { ...links, alters, weights: links.weights && valuesAt(links.weights, order) };
}

/** The exposure to `values` on a complete network. It shares no code with the estimator that it puts to the test. */
export function exposureOn(
  { start, alters, weights }: Links,
  values: Float64Array,
  kind: Settings["exposure"],
  exposure: Float64Array = floats(values.length),
): Float64Array {
  const [isMean, isAny] = [kind === "mean", kind === "any"];
  for (let ego = 0; ego < values.length; ego++) {
    const end = start[ego + 1];
    let total = 0;
    let degree = weights ? 0 : end - start[ego];
    if (weights) {
      for (let link = start[ego]; link < end; link++) {
        total += weights[link] * values[alters[link]];
        degree += weights[link];
      }
    } else for (let link = start[ego]; link < end; link++) total += values[alters[link]];
    exposure[ego] = isAny ? Number(total > 0) : isMean && degree !== 0 ? total / degree : total;
  }
  return exposure;
}

/** β·regressor + ε */
export const linearOutcome = ({ beta, noise_sd }: Settings, regressor: Float64Array, random: Random) =>
  addScaled(scale(fillNormal(floats(regressor.length), random), noise_sd), beta, regressor);

/** y = β·Gx + ε on these links. */
export function linearPopulation(settings: Settings, links: Links, treatment: Float64Array, random: Random) {
  const trueExposure = exposureOn(links, treatment, settings.exposure);
  return { treatment, trueExposure, outcome: linearOutcome(settings, trueExposure, random) };
}
