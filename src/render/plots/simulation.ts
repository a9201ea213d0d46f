/** The estimates of a simulation: their means and spreads, and their histograms. */
import * as Plot from "@observablehq/plot";
import type { SimulationResult } from "../../../schemas/simulations.js";
import { visible } from "../escape.js";
import { brief } from "../numbers.js";
import { present } from "../report.js";
import { intervalPlot, type Row } from "./intervals.js";
import { colours, type Key, type Panel, padded, tick } from "./panel.js";

const colourOf = {
  naive: colours.naive,
  true_eta: colours.bootstrap,
  published: colours.other,
  conditional: colours.corrected,
};

const mostSweeps = 12;

function sweepsOf({ rows, sweep_name: name }: SimulationResult) {
  const all = [...new Set(rows.map(({ sweep }) => sweep))];
  return {
    shown: all.slice(0, mostSweeps),
    label: (sweep: number | null) => (name === null ? "" : `${visible(name)} ${brief(sweep, 10)}`),
    notes: present([all.length > mostSweeps && `These are the first ${mostSweeps} of ${all.length} values.`]),
  };
}

const truthKey = ({ truth }: SimulationResult, shape: Key["shape"]): Key => ({
  label: `Truth, ${truth}`,
  colour: colours.ink,
  shape,
});

export function meansPanel(result: SimulationResult, width: number, digits: number): Panel {
  const { shown, label, notes } = sweepsOf(result);
  const rows = result.rows
    .filter(({ sweep }) => shown.includes(sweep))
    .map(
      ({ sweep, estimator, mean, sd }): Row => ({
        label: present([label(sweep), estimator]).join(", "),
        colour: colourOf[estimator],
        estimate: mean,
        low: mean === null || sd === null ? null : mean - sd,
        high: mean === null || sd === null ? null : mean + sd,
        group: shown.indexOf(sweep),
      }),
    );
  return {
    title: "Mean estimates, give or take one standard deviation",
    legend: [],
    options: intervalPlot(rows, `Estimate of ${result.term}`, result.truth, width, digits),
    notes: [`The vertical line is the truth, ${result.truth}.`, ...notes],
  };
}

export function histogramsPanel(result: SimulationResult): Panel {
  const { shown, label, notes } = sweepsOf(result);
  const histograms = result.histograms.filter(({ sweep }) => shown.includes(sweep));
  // Bins differ in width between estimators, so each histogram is scaled to its own peak.
  const steps = histograms.flatMap(({ sweep, estimator, breaks, counts }) => {
    const peak = counts.reduce((most, count) => Math.max(most, count), 1);
    const corners = counts.flatMap((count, bin) => [bin, bin + 1].map((end) => [breaks[end], count / peak]));
    const outline = counts.length > 0 ? [[breaks[0], 0], ...corners, [breaks[counts.length], 0]] : [];
    return outline.map(([x, y]) => ({ x, y, facet: label(sweep), colour: colourOf[estimator] }));
  });
  const estimators = [...new Set(histograms.map(({ estimator }) => estimator))];
  const facets = [...new Set(shown.map(label))];
  const channels = { x: "x", y: "y", z: "colour", fy: "facet" };
  return {
    title: "Distribution of the estimates",
    legend: [
      ...estimators.map((name): Key => ({ label: name, colour: colourOf[name], shape: "line" })),
      truthKey(result, "dashes"),
    ],
    options: {
      height: 56 + Math.max(190, 110 * facets.length),
      marginLeft: 20,
      marginTop: 8,
      x: {
        domain: padded([result.truth, ...steps.map(({ x }) => x)], 0.02),
        label: `Estimate of ${result.term}`,
        tickFormat: tick,
        tickSpacing: 80,
      },
      y: { domain: [0, 1.25], axis: null },
      fy: { domain: facets, axis: null, padding: 0.08 },
      marks: [
        Plot.areaY(steps, { ...channels, y: undefined, y1: 0, y2: "y", fill: "colour", fillOpacity: 0.16 }),
        Plot.line(steps, { ...channels, stroke: "colour", strokeWidth: 1.25 }),
        Plot.ruleY([0], { stroke: colours.muted }),
        Plot.ruleX([result.truth], { strokeWidth: 1.5, strokeDasharray: "6 4" }),
        Plot.text(facets, { fy: (facet) => facet, frameAnchor: "top-right", fontWeight: 600 }),
      ],
    },
    notes: ["Each histogram is scaled to its own peak.", ...notes],
  };
}
