// One formula on one sweep, as Plotly figures: a shaded map over its first two axes, and a slice through that.
// A sweep of one axis has only the slice.
const { mapFigure, sliceFigure, firstCut } = (() => {
  // Okabe and Ito's colours, by the letters of map_file.py. A capital is a firm verdict.
  const SHADES = {
    H: ["#4fbfa0", "holds, firmly"], h: ["#b7e4d6", "holds"],
    C: ["#5a9bd0", "conservative, firmly"], c: ["#c5dbf2", "conservative"],
    U: ["#e2792e", "unsafe, firmly"], u: ["#f7cda6", "unsafe"],
    d: ["#f3e9a9", "low, unconfirmed"], "?": ["#d9d9d9", "unknown"], x: ["#595959", "gap: no result"], n: ["#cc79a7", "no positive strength"],
    ".": ["#ffffff", "impossible or uncovered"],
  };
  // A marker has the colour of its own verdict.
  const INKS = {
    h: [GREEN, "green: holds"], c: [BLUE, "blue: conservative"], u: [VERMILION, "red: unsafe"],
    d: ["#f0e442", "yellow: unconfirmed"], "?": ["#ffffff", "white: no verdict"],
  };
  const CONTOUR = "#33404d", PLOT_HEIGHT = 290, NEAR = 1 / 8, HIGHEST = 5;
  const NINETY = 1.645; // standard deviations to each end of a 90 % interval
  const GAPS = {
    failed: ["x", "failed run"], no_peak: ["triangle-up", "no peak"], impossible: ["line-ew-open", "impossible"],
  };

  // The letters of all the objections to a low ratio share one shade.
  const shade = (sweep, letter) => (letter in sweep.doubts ? "d" : letter);
  const folded = (text) => literal(text).replace(/(.{50,}?) /g, "$1<br>");
  const wrapped = (text, width) => text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "g"))?.map(literal) ?? [];
  const shown = (axis) => axis.values.map((value) => value / axis.size);
  const isOn = (ends, value) => ends[0] - 0.02 * Math.abs(ends[0]) <= value && value <= ends.at(-1) + 0.02 * Math.abs(ends.at(-1));
  const figure = (value) => Number(value.toPrecision(3));
  const place = (sweep, point) => sweep.axes.map((a, i) => `${a.label} = ${figure(point[i] / a.size)}`).join(", ");
  const nearest = (values, value) =>
    values.reduce((best, each, i) => (Math.abs(each - value) < Math.abs(values[best] - value) ? i : best), 0);

  // The borders of the cells around an axis's nodes, in the reader's units.
  function borders(axis) {
    const v = shown(axis);
    const between = v.slice(1).map((next, i) => (axis.log ? Math.sqrt(v[i] * next) : (v[i] + next) / 2));
    return [v[0], ...between, v.at(-1)];
  }

  function scale(axis) {
    const [low, high] = [axis.values[0], axis.values.at(-1)].map((v) => v / axis.size);
    const [from, to] = axis.log ? [Math.log10(low), Math.log10(high)] : [low, high];
    const steps = to - from > 2.5 ? [1] : to - from > 1.2 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 6, 8];
    const powers = Array.from({ length: 25 }, (_, i) => 10 ** (i - 12));
    const ticks = powers.flatMap((p) => steps.map((s) => figure(s * p))).filter((v) => v >= low && v <= high);
    return {
      ...frame(axis.label), type: axis.log ? "log" : "linear", range: [from - (to - from) / 40, to + (to - from) / 40],
      ...(axis.log && ticks.length > 1 ? { tickvals: ticks, ticktext: ticks.map(String) } : {}),
    };
  }

  const frame = (text) => ({
    title: { text, standoff: 6 }, showgrid: false, zeroline: false, ticks: "outside",
  });

  // The cells that pass a test, as one filled trace, each column's runs merged.
  function region(xs, ys, passes, style) {
    const x = [], y = [];
    for (let i = 0; i < xs.length - 1; i++) {
      for (let j = 0; j < ys.length - 1; j++) {
        if (!passes(i, j)) continue;
        const start = j;
        while (j < ys.length - 2 && passes(i, j + 1)) j++;
        x.push(xs[i], xs[i + 1], xs[i + 1], xs[i], xs[i], null);
        y.push(ys[start], ys[start], ys[j + 1], ys[j + 1], ys[start], null);
      }
    }
    return { x, y, mode: "lines", fill: "toself", line: { width: 0 }, hoverinfo: "skip", ...style };
  }

  // The borders between cells that pass a test and cells that do not.
  function outline(xs, ys, passes) {
    const x = [], y = [];
    for (let i = 0; i < xs.length - 1; i++) {
      for (let j = 0; j < ys.length - 1; j++) {
        if (i && passes(i, j) !== passes(i - 1, j)) x.push(xs[i], xs[i], null), y.push(ys[j], ys[j + 1], null);
        if (j && passes(i, j) !== passes(i, j - 1)) x.push(xs[i], xs[i + 1], null), y.push(ys[j], ys[j], null);
      }
    }
    return { x, y, mode: "lines", line: { color: INK, width: 1.5 }, hoverinfo: "skip", showlegend: false };
  }

  const patterned = (name, shape, size, solidity) => ({
    name, fillcolor: "rgba(0,0,0,0)", fillpattern: { shape, size, solidity, fgcolor: INK, fgopacity: 0.6, bgcolor: "rgba(0,0,0,0)" },
  });

  function shading(sweep, layer, xs, ys, node) {
    const letter = (i, j) => shade(sweep, layer.verdicts[node(i, j)]);
    const traces = Object.entries(SHADES).map(([key, [colour, name]]) =>
      region(xs, ys, (i, j) => letter(i, j) === key, { name, fillcolor: colour, line: { color: colour, width: 0.6 } }));
    const outside = (i, j) => layer.outside[node(i, j)] === "1";
    traces.push(region(xs, ys, outside, patterned("outside stated limits", "/", 9, 0.1)), outline(xs, ys, outside));
    return traces;
  }

  // Dots over all but the tests' range, which a slice beyond that range does not have. A map with no like
  // tests at all says so in its title instead.
  function beyondTests(sweep, xs, ys, slice) {
    if (sweep.exact || (sweep.extrapolated && !sweep.tested_range)) return [];
    const box = sweep.tested_range, drawn = [xs, ys];
    const met = box && slice.every((at, k) => {
      const { values } = sweep.axes[k + 2];
      return nearest(values, box[k + 2][0]) <= at && at <= nearest(values, box[k + 2][1]);
    });
    const [x, y] = drawn.map((all, k) => {
      const [low, high] = [all[0], all.at(-1)], clipped = (v) => Math.min(Math.max(v / sweep.axes[k].size, low), high);
      return [low, ...(!met ? [low, low] : box[k] ? box[k].map(clipped) : [low, high]), high];
    });
    const beyond = (i, j) => i !== 1 || j !== 1;
    const edge = { ...outline(x, y, beyond), line: { color: INK, width: 1, dash: "dot" } };
    return [region(x, y, beyond, patterned("beyond tested range", ".", 6, 0.045)), ...(met ? [edge] : [])];
  }

  // Lines of equal ratio, ten at most, at a round step that meets 1 and is no finer than the interpolation's `error`.
  // A formula that falls to zero sends the ratio to infinity, so the levels leave out the highest twentieth of the map.
  function contours(across, up, ratio, error) {
    const z = up.values.map((_, j) => across.values.map((_, i) => ratio(i, j)));
    const known = z.flat().filter((value) => value !== null).sort((a, b) => a - b);
    if (known.length < 4) return [];
    const [low, high] = [known[0], known[Math.floor(0.95 * known.length)]];
    const size = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5].find((step) => step >= error && (high - low) / step <= 10) ?? 10;
    const [start, end] = [Math.floor(low / size), Math.ceil(high / size)].map((steps) => steps * size);
    return [{
      type: "contour", name: "contour of the ratio", x: shown(across), y: shown(up), z, hoverinfo: "skip",
      showscale: false, showlegend: true, autocontour: false, line: { color: CONTOUR, width: 1, smoothing: 0 },
      contours: { coloring: "none", start, end: end + size / 2, size, showlabels: true, labelfont: { size: 11, color: CONTOUR } },
    }];
  }

  function described(sweep, item, judged, ratioName) {
    const verdict = judged.ratio === null ? "no ratio" : `${ratioName} = ${judged.ratio.toFixed(3)}`;
    const more = [sweep.doubts[judged.verdict], item.series, item.note, judged.breaches].filter(Boolean).map(folded);
    return [`<b>${literal(item.id)}</b>`, place(sweep, item.point), literal(verdict), ...more].join("<br>");
  }

  const onSlice = (sweep, slice, point) => slice.every((at, k) => nearest(sweep.axes[k + 2].values, point[k + 2]) === at);

  // The cases and tests that `position` gives an [x, y], with their keys. Those that are not `near` are faint.
  function marks(sweep, layer, position, near = () => true) {
    const used = new Set(), keys = [], traces = [];
    const add = (items, judged, keep, name, ratioName, marker) => {
      const kept = items.map((item, i) => ({ item, one: judged[i], at: position(item, judged[i]) })).filter(({ item, at }) => at && keep(item));
      if (!kept.length) return;
      const letters = kept.map(({ one }) => shade(sweep, one.verdict)), line = { color: INK, width: 1 };
      if (!marker.color) letters.forEach((letter) => used.add(letter));
      traces.push({
        name, mode: "markers", hoverinfo: "text", legendgroup: name, showlegend: false, cliponaxis: false,
        x: kept.map(({ at }) => at[0]), y: kept.map(({ at }) => at[1]),
        text: kept.map(({ item, one }) => described(sweep, item, one, ratioName)),
        marker: { color: letters.map((letter) => INKS[letter][0]), line, ...marker },
      });
      keys.push(key(name, { color: "#ffffff", line, ...marker }));
    };
    const far = (item) => !near(item), solved = (item) => item.status === "ok" && near(item);
    add(sweep.tests, layer.tests, far, "test off the slice", "test / formula", { symbol: "diamond", size: 7, opacity: 0.3 });
    add(sweep.tests, layer.tests, near, "physical test", "test / formula", { symbol: "diamond", size: 8 });
    add(sweep.cases, layer.cases, (item) => solved(item) && item.peak_kind !== "limit",
      sweep.exact ? "case" : `shell case${sweep.stored ? ", stored" : ""}`, sweep.ratio, { size: sweep.exact ? 5 : 9 });
    add(sweep.cases, layer.cases, (item) => solved(item) && item.peak_kind === "limit", "deformation limit", sweep.ratio, { symbol: "square", size: 8 });
    for (const [status, [symbol, name]] of Object.entries(GAPS)) {
      add(sweep.cases, layer.cases, (item) => item.status === status && near(item), name, `${sweep.ratio}, at least`,
        { symbol, size: 11, color: status === "impossible" ? INK : "#ffffff" });
    }
    const colours = Object.entries(INKS).filter(([letter]) => used.has(letter))
      .map(([, [color, name]]) => key(name, { color, size: 10, line: { color: INK, width: 1 } }));
    return [...traces, ...keys, ...colours];
  }

  const key = (name, marker) => ({ name, legendgroup: name, legend: "legend2", x: [null], y: [null], mode: "markers", marker });

  function nextTests(sweep, slice, height) {
    const points = sweep.next_tests.map(({ point }) => point).filter((point) => onSlice(sweep, slice, point));
    return {
      name: "suggested test", legend: "legend2", mode: "markers", hoverinfo: "skip", cliponaxis: false,
      x: points.map((point) => point[0] / sweep.axes[0].size), y: points.map(height),
      marker: { symbol: "star", size: 16, color: INK, line: { color: "#ffffff", width: 1 } },
    };
  }

  // The ratios between which nine tests in ten would fall, given the shell's record and the interpolation.
  // A sweep with a baseline has no record, and so only the interpolation's error.
  function interval(sweep, layer, index) {
    const ratio = layer.ratios[index], [low, high] = sweep.intervals[index] ?? [sweep.bias, sweep.bias];
    if (ratio === null || sweep.exact) return null;
    const reach = Math.exp(Math.hypot(NINETY * layer.deviations[index], Math.log(high / low) / 2));
    const middle = (ratio * Math.sqrt(low * high)) / sweep.bias;
    return [middle / reach, middle * reach];
  }

  function reading(sweep, layer, index, point) {
    const ratio = layer.ratios[index], letter = layer.verdicts[index];
    const lines = [place(sweep, point), `<b>${SHADES[shade(sweep, letter)][1]}</b>`];
    if (letter in sweep.doubts) lines.push(folded(sweep.doubts[letter]));
    if (ratio !== null) {
      const error = sweep.exact ? "" : ` ± ${(100 * layer.deviations[index]).toFixed(1)} % by interpolation`;
      lines.push(literal(`${sweep.ratio} = ${ratio.toFixed(3)}${error}`));
    }
    if (ratio !== null && sweep.intervals[index]) {
      lines.push(`nine tests in ten would give ${interval(sweep, layer, index).map((end) => end.toFixed(2)).join(" to ")}`);
    }
    return [...lines, ...(layer.outside[index] === "1" ? ["outside the stated limits"] : [])].join("<br>");
  }

  // A node's place in a layer's lists, from its index on each axis.
  const nodeAt = (sweep, indices) => indices.reduce((at, index, k) => at * sweep.axes[k].values.length + index, 0);
  const pointAt = (sweep, indices) => indices.map((index, k) => sweep.axes[k].values[index]);

  function shaded(sweep, layer, slice, cut) {
    const [across, up] = sweep.axes, xs = borders(across), ys = borders(up);
    const node = (i, j) => nodeAt(sweep, [i, j, ...slice]);
    const text = up.values.map((_, j) => across.values.map((_, i) => reading(sweep, layer, node(i, j), pointAt(sweep, [i, j, ...slice]))));
    const hover = { type: "heatmap", x: xs, y: ys, z: text.map((row) => row.map(() => 0)), text, hoverinfo: "text", opacity: 0, showscale: false };
    const position = ({ point }) => {
      const at = [point[0] / across.size, point[1] / up.size];
      return onSlice(sweep, slice, point) && isOn(xs, at[0]) && isOn(ys, at[1]) && at;
    };
    const traces = [...shading(sweep, layer, xs, ys, node), ...beyondTests(sweep, xs, ys, slice)];
    // Plotly draws contours beneath all filled traces, unless they are put in front.
    const front = [hover, ...contours(across, up, (i, j) => layer.ratios[node(i, j)], layer.validation?.rms ?? 0)];
    if (cut) {
      const held = shown(sweep.axes[1 - cut.along])[cut.at], along = cut.along ? ys : xs, ends = [along[0], along.at(-1)];
      const [x, y] = cut.along ? [[held, held], ends] : [ends, [held, held]];
      front.push({ name: "the slice", x, y, mode: "lines", line: { color: INK, width: 1.5, dash: "dashdot" }, hoverinfo: "skip" });
    }
    front.push(nextTests(sweep, slice, (point) => point[1] / up.size), ...marks(sweep, layer, position));
    return [[...traces, ...front.map((trace) => ({ ...trace, zorder: 1 }))], scale(across), scale(up)];
  }

  // Whether a point is within an eighth of the axis that a slice holds fixed.
  function isNear(sweep, cut, point) {
    if (sweep.axes.length === 1) return true;
    const { values, log } = sweep.axes[1 - cut.along], spread = log ? Math.log : (value) => value;
    return Math.abs(spread(point[1 - cut.along]) - spread(values[cut.at])) <= NEAR * (spread(values.at(-1)) - spread(values[0]));
  }

  // The ratio along one axis, with its interval, the tolerance, and the cases and tests beside it.
  function curve(sweep, layer, slice, cut) {
    const axis = sweep.axes[cut.along], xs = borders(axis), x = shown(axis), { tolerance } = sweep;
    const indices = (i) => (sweep.axes.length === 1 ? [i] : [...(cut.along ? [cut.at, i] : [i, cut.at]), ...slice]);
    const nodes = x.map((_, i) => nodeAt(sweep, indices(i))), ratios = nodes.map((node) => layer.ratios[node]);
    const ends = nodes.map((node) => interval(sweep, layer, node));
    const position = (item, one) => {
      const at = [item.point[cut.along] / axis.size, one.ratio ?? (item.status && item.status !== "ok" ? 1 : null)];
      return at[1] !== null && at[1] <= HIGHEST && isOn(xs, at[0]) && onSlice(sweep, slice, item.point) && at;
    };
    const points = marks(sweep, layer, position, (item) => isNear(sweep, cut, item.point));
    const all = [...ratios, ...ends.flat(), ...points.flatMap(({ y }) => y)].filter((value) => value !== null);
    const low = Math.min(1 - tolerance, ...all), high = Math.min(Math.max(1 + tolerance, ...all), HIGHEST);
    const ys = [low - (high - low) / 10, high + (high - low) / 10];

    const band = { x: [], y: [], mode: "lines", fill: "toself", fillcolor: "rgba(106,81,163,0.2)", line: { width: 0 }, hoverinfo: "skip" };
    band.name = sweep.intervals.some(Boolean) ? "shell's 90 % interval" : "interpolation, 90 %";
    for (let first = 0, last = 0; first < x.length; first = ++last) {
      while (ends[last] && ends[last + 1]) last++;
      if (!ends[first]) continue;
      const [run, along] = [ends, x].map((list) => list.slice(first, last + 1));
      band.x.push(...along, ...[...along].reverse(), null);
      band.y.push(...run.map((end) => end[0]), ...run.map((end) => end[1]).reverse(), null);
    }
    const line = {
      name: "ratio", x, y: ratios, mode: "lines", line: { color: INK, width: 2.5 }, hoverinfo: "text",
      text: nodes.map((node, i) => reading(sweep, layer, node, pointAt(sweep, indices(i)))),
    };
    const bounds = {
      x: [xs[0], xs.at(-1), null, xs[0], xs.at(-1)], y: [1 - tolerance, 1 - tolerance, null, 1 + tolerance, 1 + tolerance],
      name: "tolerance", mode: "lines", line: { color: INK, width: 1, dash: "dash" }, hoverinfo: "skip",
    };
    // The verdicts are a strip along the foot, so that they do not hide the interval.
    const foot = [ys[0] - (ys[1] - ys[0]) / 14, ys[0]], traces = shading(sweep, layer, xs, foot, (i) => nodes[i]);
    if (sweep.axes.length === 1) traces.push(...beyondTests(sweep, xs, foot, []), nextTests(sweep, [], () => 1));
    return [[band, line, bounds, ...traces, ...points], scale(axis), { ...frame(literal(sweep.ratio)), range: [foot[0], ys[1]] }];
  }

  // The legends stand side by side below a plot of fixed height, so the figure is as tall as they need.
  function finished(sweep, layer, held, [traces, xaxis, yaxis]) {
    const data = traces.filter((trace) => trace.x.length);
    const listed = data.filter((trace) => trace.name && trace.showlegend !== false);
    const rows = Math.max(...[undefined, "legend2"].map((legend) => listed.filter((trace) => trace.legend === legend).length));
    const values = held.map(([k, index]) => `${sweep.axes[k].label} = ${figure(shown(sweep.axes[k])[index])}`);
    const where = [sweep.name, ...values, `±${figure(100 * sweep.tolerance)} %`, ...(sweep.extrapolated ? ["extrapolated"] : [])];
    const lines = [...wrapped(layer.title, 42).map((line) => `<b>${line}</b>`), ...wrapped(layer.formula, 50), ...wrapped(where.join(", "), 50)];
    const margin = { l: 62, r: 12, t: 12 + 17 * lines.length, b: 80 + 19 * rows, autoexpand: false };
    const legend = (text, x) => ({
      title: { text, font: { size: 11.5 } }, x, xanchor: "left", y: -46 / PLOT_HEIGHT, yanchor: "top", font: { size: 11 },
      tracegroupgap: 0, traceorder: "normal", bgcolor: "rgba(0,0,0,0)", maxheight: 400,
    });
    const height = margin.t + PLOT_HEIGHT + margin.b;
    const title = { text: lines.join("<br>"), x: 0.5, y: 1 - 18 / height, yanchor: "top", font: { size: 12.5 } };
    return {
      data, height,
      layout: {
        title, xaxis, yaxis, margin, font: { family: FONT, size: 12, color: INK }, hovermode: "closest", hoverdistance: 6,
        shapes: [{ type: "rect", xref: "paper", yref: "paper", x0: 0, x1: 1, y0: 0, y1: 1, line: { color: INK, width: 1 } }],
        hoverlabel: { bgcolor: "#ffffff", font: { color: INK } }, showlegend: true, dragmode: false,
        legend: legend("<b>Shading and lines</b>", -0.1), legend2: legend("<b>Markers</b>", 0.46),
      },
    };
  }

  const others = (slice) => slice.map((index, k) => [k + 2, index]);

  // `slice` has the index of a node on each axis after the second. A `cut` runs `along` axis 0 or 1, `at` a node of the other.
  return {
    mapFigure: (sweep, layer, slice, cut) => finished(sweep, layer, others(slice),
      sweep.axes.length === 1 ? curve(sweep, layer, [], { along: 0 }) : shaded(sweep, layer, slice, cut)),
    sliceFigure: (sweep, layer, slice, cut) => finished(sweep, layer, [[1 - cut.along, cut.at], ...others(slice)], curve(sweep, layer, slice, cut)),
    // The slice through the most tests or, with none, through the solved cases nearest to the middle.
    firstCut(sweep, along) {
      const { values } = sweep.axes[1 - along];
      const through = [...sweep.tests, ...sweep.cases].map(({ point }) => nearest(values, point[1 - along]));
      const score = (at) => sweep.tests.filter(({ point }) => isNear(sweep, { along, at }, point)).length
        + through.filter((each) => each === at).length / (through.length + 1) - Math.abs(at - values.length / 2) * 1e-6;
      return { along, at: [...new Set(through)].reduce((best, at) => (score(at) > score(best) ? at : best)) };
    },
  };
})();
