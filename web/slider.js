/** A slider over the points of the sensitivity curve. It stops only where the service computed one. */

const spell = (value) => (value === null ? "undefined" : value.toPrecision(4));
const brief = (value) => Number(value.toPrecision(4));

/** The plot's scale on one axis, from the ends that the service wrote on it. Undefined is off the plot. */
function pixelOf(plot, axis, value) {
  const [low, high, start, end] = plot.dataset[axis].split(" ").map(Number);
  if (value === null || value < low || value > high) return undefined;
  return start + ((value - low) / (high - low)) * (end - start);
}

function markerOn(plot) {
  const marker = plot.appendChild(document.createElementNS(plot.namespaceURI, "circle"));
  const look = { class: "marker", r: 9, fill: "none", stroke: "#1b5fa6", "stroke-width": 2 };
  for (const [name, value] of Object.entries(look)) marker.setAttribute(name, value);
  return (x, y) => {
    const [left, top] = [pixelOf(plot, "x", x), pixelOf(plot, "y", y)];
    marker.setAttribute("visibility", left === undefined || top === undefined ? "hidden" : "visible");
    marker.setAttribute("transform", `translate(${left ?? 0},${top ?? 0})`);
  };
}

/** `adopt(field, value)` is called to estimate again with the slider's value as what is known. */
export function sliderFor(result, plot, adopt) {
  const { curve } = result.sensitivity;
  const overDegrees = curve[0].mean_missing_degree !== null;
  const field = overDegrees ? "mean_missing_degree" : "eta";
  const stated = (overDegrees ? result.network.mean_missing_degree : result.eta?.estimate) ?? 0;
  const gaps = curve.map((point) => Math.abs(point[field] - stated));
  const level = brief(100 * (result.specification.inference?.level ?? result.specification.level));

  const slider = document.getElementById("slider").content.firstElementChild.cloneNode(true);
  const [label, input, output, button] = ["span", "input", "output", "button"].map((tag) => slider.querySelector(tag));
  const moveMarker = markerOn(plot);
  const show = () => {
    const { [field]: x, estimate, conf_low: low, conf_high: high } = curve[input.value];
    const band = low === null ? "" : ` (${level}% interval ${spell(low)} to ${spell(high)})`;
    input.ariaValueText = String(brief(x));
    output.value = `At ${brief(x)}, the estimate is ${spell(estimate)}${band}.`;
    moveMarker(x, estimate);
  };
  label.textContent = overDegrees ? "mean missing degree" : "eta";
  input.max = curve.length - 1;
  input.value = gaps.indexOf(Math.min(...gaps));
  input.addEventListener("input", show);
  button.addEventListener("click", () => adopt(field, Number(curve[input.value][field].toPrecision(10))));
  show();
  return slider;
}
