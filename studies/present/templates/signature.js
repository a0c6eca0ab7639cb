// The signature curve, and beside it the section's buckled shape at a chosen half-wavelength.
const troughsOf = (loads) => [...loads.keys()].filter((n) => loads[n] < loads[n - 1] && loads[n] <= loads[n + 1]);

// `chosen` is the place on the curve whose shape is shown, if any is.
function signatureChart(node, specimen, chosen) {
  const [lengths, loads] = specimen.signature, modes = specimen.shell?.modes ?? [], length = DATA.length.name;
  const traces = [curveTrace("Finite strips", specimen.signature, length, specimen.unit)];
  if (modes.length) {
    traces.push({ type: "scatter", mode: "markers", name: "Shell modes", hoverinfo: "text",
      x: modes.map((mode) => mode.halfWavelength), y: modes.map((mode) => mode.load),
      text: modes.map((mode, n) => literal(`Shell mode ${n + 1}: ${figure(mode.load)} ${specimen.unit}, ${mode.kind}`)),
      marker: { color: VERMILION, symbol: "diamond", size: 8 } });
  }
  // The curve soars at short lengths: show its troughs, and the shell modes, with room above.
  const marked = [...troughsOf(loads).slice(0, 2).map((n) => loads[n]), ...modes.map((mode) => mode.load)];
  const distortional = specimen.find("buckling_distortional", "strip")?.value;
  if (marked.length && distortional < 4 * smallest(marked)) marked.push(0.6 * distortional);
  let top = Math.min(1.05 * largest([...loads, ...marked]), marked.length ? 2.2 * largest(marked) : Infinity);
  if (chosen !== undefined) {
    top = Math.max(top, 1.1 * loads[chosen]);
    traces.push({ type: "scatter", mode: "markers", name: "Shape shown", x: [lengths[chosen]], y: [loads[chosen]],
      hoverinfo: "skip", marker: { color: INK, symbol: "circle-open", size: 13, line: { width: 2 } } });
  }
  const range = [lengths[0], lengths.at(-1)].map(Math.log10);
  return plot(node, traces, {
    xaxis: axis(`Half-wavelength (${length})`,
      { type: "log", range: [range[0] - 0.04, range[1] + 0.04], dtick: range[1] - range[0] > 3.2 ? 1 : "D2", minorloglabels: "complete" }),
    yaxis: axis(`Elastic buckling: ${loadName(specimen)}`, { range: [0, top] }),
    showlegend: true, hoverdistance: -1,
  });
}

function sectionChart(node, specimen, { nodes, strips, shapes }, chosen) {
  const [lengths, loads] = specimen.signature, { name: length, size } = DATA.length;
  const n = nodes.length / 2, m = strips.length / 2, sides = [nodes.subarray(0, n), nodes.subarray(n)];
  const amplitude = 0.12 * largest(sides.map((side) => largest(side) - smallest(side)));
  const place = (side, i, share) => (sides[side][i] + share * amplitude * shapes[(side * n + i) * lengths.length + chosen]) / size;
  const along = (side, share) => Array.from({ length: m }, (_, k) =>
    [place(side, strips[k], share), place(side, strips[m + k], share), null]).flat();
  const outline = (name, share, line) => ({ type: "scatter", mode: "lines", name, line, hoverinfo: "skip", x: along(0, share), y: along(1, share) });
  // The axes hold any shape, so that they stay still as the point moves.
  const range = (side) => [(smallest(sides[side]) - 1.2 * amplitude) / size, (largest(sides[side]) + 1.2 * amplitude) / size];
  const buckled = `Buckled at ${figure(lengths[chosen])} ${length}, ${figure(loads[chosen])} ${specimen.unit}`;
  return plot(node, [outline("Section", 0, { color: "#9aa3ab", width: 1.5 }), outline(buckled, 1, { color: BLUE, width: 3 })], {
    xaxis: axis(`x (${length})`, { range: range(0), showgrid: false }),
    yaxis: axis(`y (${length})`, { range: range(1), showgrid: false, scaleanchor: "x" }),
    showlegend: true,
  });
}

function signaturePanel(specimen) {
  if (!specimen.signature) return [];
  const heading = element("h4", {}, "Signature curve"), name = `${specimen.id} signature`;
  if (!specimen.strips) {
    return [heading, lazyChart(name, (node) => signatureChart(node, specimen)), element("p", { className: "aside" },
      "This folder holds no shapes of the section. Running the study again adds them.")];
  }
  const loads = specimen.signature[1], section = unpack(specimen.strips);
  const slider = element("input", { type: "range", min: 0, max: loads.length - 1 });
  slider.value = troughsOf(loads)[0] ?? loads.length >> 1;
  const charts = [
    lazyChart(name, async (node) => {
      await signatureChart(node, specimen, slider.valueAsNumber);
      onPoint(node, ({ x }) => {
        const misses = specimen.signature[0].map((length) => Math.abs(Math.log(length / x)));
        slider.value = misses.indexOf(smallest(misses));
        slider.oninput();
      });
    }),
    lazyChart(`${specimen.id} section`, async (node) => sectionChart(node, specimen, await section, slider.valueAsNumber)),
  ];
  slider.oninput = () => charts.forEach((chart) => chart.draw());
  return [heading, element("div", { className: "charts" }, charts), element("div", { className: "controls" },
    element("label", {}, "Half-wavelength ", slider),
    element("span", { className: "aside" }, "or click the curve. The shape is exaggerated."))];
}
