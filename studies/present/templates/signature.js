// The signature curve, and beside it the section's buckled shape at a chosen half-wavelength.
const troughsOf = (loads) => [...loads.keys()].filter((n) => loads[n] < loads[n - 1] && loads[n] <= loads[n + 1]);

// The kinds of mode, in the order of a mode's shares. Their colours differ in lightness too.
const KINDS = [{ name: "local", colour: "#a9d6f0" }, { name: "distortional", colour: "#eeb23e" }, { name: "global", colour: "#3fa586" }];
const spokenShares = (shares) => shares.map((share, n) => `${Math.round(100 * share)} % ${KINDS[n].name}`).join(", ");
const shareBar = (shares) => shares.map((share, n) =>
  element("span", { style: `flex: ${share} 0 0; background: ${KINDS[n].colour}` }, share > 0.2 ? KINDS[n].name : ""));
// At each point of the curve. An older folder has none.
const sharesAlong = ({ shares: [local, distortional] }) =>
  local.map((_, n) => [local[n], distortional[n], Math.max(0, 100 - local[n] - distortional[n])].map((share) => share / 100));

// The local and distortional points, each with its label. A label goes under the curve, where the chart is empty, if there is room.
function namedPoints(specimen, top) {
  const points = Object.entries(specimen.named).filter(([, [, load]]) => load <= top), length = DATA.length.name;
  const traces = points.map(([kind, [x, y]]) => ({ type: "scatter", mode: "markers", x: [x], y: [y], showlegend: false, hoverinfo: "skip",
    marker: { color: KINDS.find(({ name }) => name === kind).colour, size: 10, line: { color: INK, width: 1 } } }));
  const labels = Object.entries(specimen.named).map(([kind, [x, y]]) => {
    const side = kind === "local" ? -1 : 1;
    const hides = (specimen.shell?.modes ?? []).some(({ load, halfWavelength }) => load < 0.95 * y && Math.abs(Math.log(halfWavelength / x)) < 1);
    return { x: Math.log10(x), y: Math.min(y, top), ax: 18 * side, ay: (y > 0.23 * top && !hides) || y > 0.65 * top ? 34 : -80, standoff: 5, arrowwidth: 1,
      arrowhead: y > top ? 2 : 0, arrowcolor: INK, bgcolor: "rgba(255, 255, 255, 0.85)", font: { size: 12 },
      text: `<b>${capital(kind)}</b><br>${figure(y, 3)} ${specimen.unit}<br>at ${figure(x, 3)} ${length}` };
  });
  return { traces, labels };
}

// The shares as bands under the curve, each named where it is widest.
function shareBands(specimen) {
  const [lengths] = specimen.signature, shares = sharesAlong(specimen), logs = lengths.map(Math.log10);
  const traces = KINDS.map(({ name, colour }, n) => ({ type: "scatter", mode: "none", name, stackgroup: "shares", yaxis: "y2", fillcolor: colour,
    x: lengths, y: shares.map((each) => 100 * each[n]), showlegend: false, hoverinfo: "skip" }));
  const labels = KINDS.flatMap(({ name }, n) => {
    const ruled = [...shares.keys()].filter((at) => shares[at][n] > 0.5), at = ruled[ruled.length >> 1];
    if (at === undefined) return [];
    const y = 100 * (shares[at].slice(0, n).reduce((a, b) => a + b, 0) + shares[at][n] / 2);
    return [{ x: logs[at], y, yref: "y2", text: name === "distortional" && ruled.length < lengths.length / 5 ? "dist." : name, showarrow: false, font: { size: 11.5 } }];
  });
  return shares.length ? { traces, labels } : { traces: [], labels: [] };
}

// `chosen` is the place on the curve whose shape is shown, if any is.
function signatureChart(node, specimen, chosen) {
  const [lengths, loads] = specimen.signature, modes = specimen.shell?.modes ?? [], length = DATA.length.name;
  const traces = [curveTrace("Finite strips", specimen.signature, length, specimen.unit)], bands = shareBands(specimen);
  if (bands.traces.length) {
    traces[0].text = sharesAlong(specimen).map(spokenShares);
    traces[0].hovertemplate = traces[0].hovertemplate.replace("<extra>", "<br>%{text}<extra>");
  }
  if (modes.length) {
    traces.push({ type: "scatter", mode: "markers", name: "Shell modes", hoverinfo: "text",
      x: modes.map((mode) => mode.halfWavelength), y: modes.map((mode) => mode.load),
      text: modes.map(({ load, kind, shares }, n) =>
        `Shell mode ${n + 1}: ${figure(load)} ${specimen.unit}<br>${shares ? spokenShares(shares) : literal(kind)}`),
      marker: { color: VERMILION, symbol: "diamond", size: 8 } });
  }
  // The curve soars at short lengths: show its troughs, and the shell modes, with room above.
  const marked = [...troughsOf(loads).slice(0, 2).map((n) => loads[n]), ...modes.map((mode) => mode.load)];
  if (specimen.named.local) marked.push(specimen.named.local[1]);
  const distortional = specimen.find("buckling_distortional", "strip")?.value;
  if (marked.length && distortional < 4 * smallest(marked)) marked.push(0.6 * distortional);
  let top = Math.min(1.05 * largest([...loads, ...marked]), marked.length ? 2.2 * largest(marked) : Infinity);
  if (chosen !== undefined) top = Math.max(top, 1.1 * loads[chosen]);
  const points = namedPoints(specimen, top);
  traces.push(...points.traces, ...bands.traces);
  if (chosen !== undefined) {
    traces.push({ type: "scatter", mode: "markers", name: "Shape shown", x: [lengths[chosen]], y: [loads[chosen]],
      hoverinfo: "skip", marker: { color: INK, symbol: "circle-open", size: 16, line: { width: 2 } } });
  }
  const range = [lengths[0], lengths.at(-1)].map(Math.log10), banded = bands.traces.length > 0;
  return plot(node, traces, {
    xaxis: axis(`Half-wavelength (${length})`, { type: "log", range: [range[0] - 0.04, range[1] + 0.04], anchor: banded ? "y2" : "y",
      dtick: range[1] - range[0] > 3.2 || node.clientWidth < 420 ? 1 : "D2", minorloglabels: "complete" }),
    yaxis: axis(`Buckling ${specimen.loadName.split(" ").at(-1)} (${specimen.unit})`, { range: [0, top], domain: [banded ? 0.26 : 0, 1] }),
    ...(banded ? { yaxis2: axis("Share (%)", { range: [0, 100], domain: [0, 0.2], tickvals: [0, 50, 100], fixedrange: true }) } : {}),
    annotations: [...points.labels, ...bands.labels], showlegend: true, hoverdistance: -1,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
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
  const local = specimen.signature[0].indexOf(specimen.named.local?.[0]);
  slider.value = local < 0 ? troughsOf(loads)[0] ?? loads.length >> 1 : local;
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
  const shares = sharesAlong(specimen), caption = element("p", { className: "aside" });
  const apart = Object.values(specimen.named).some(([x, y]) => Math.abs(y / loads[specimen.signature[0].indexOf(x)] - 1) > 0.01);
  const remark = apart ? " A labelled point lies off the curve: its row under Results says why." : "";
  const describe = () => shares.length &&
    (caption.textContent = `The strain energy of this shape is ${spokenShares(shares[slider.valueAsNumber])}.${remark}`);
  slider.oninput = () => (describe(), charts.forEach((chart) => chart.draw()));
  describe();
  return [heading, element("div", { className: "charts signature" }, charts), element("div", { className: "controls" },
    element("label", {}, "Half-wavelength ", slider),
    element("span", { className: "aside" }, "or click the curve. The shape is exaggerated.")), caption];
}
