// The 3D view of a case. scene.py chooses its shapes, colour bars and first camera.
const FIELD_PARTS = ["name", "title", "unit", "ramp", "size", "top", "most"];
const BAR_HEIGHT = 54, LEGEND_LINE = 19, SWING_MS = 1600, FRAME_MS = { frame: 140, collapsed: 300 }, SLOW_MS = 40;
const LARGEST_SCALE = { mode: 4, collapsed: 20 };
const fieldsOf = (shape) => shape.fields.map((field) => named(FIELD_PARTS, field));

// Where the member is seen from. The rows of `axes` point right, up and at the viewer.
class Camera {
  // A mode may lie on the far side. The camera goes there, unless the reader has moved it.
  aim(start) {
    this.home = start;
    if (!this.steered) this.reset();
  }

  reset() {
    Object.assign(this, { start: this.home, axes: this.home.axes.map((row) => [...row]), zoom: 1, shift: [0, 0], steered: false });
  }

  // By angles about the screen's vertical and horizontal.
  rotate(...angles) {
    angles.forEach((angle, n) => {
      const side = this.axes[n], out = this.axes[2], c = Math.cos(angle), s = Math.sin(angle);
      this.axes[n] = side.map((value, i) => c * value + s * out[i]);
      this.axes[2] = out.map((value, i) => c * value - s * side[i]);
    });
  }

  // Keeps the point `about`, in pixels from the middle, where it is.
  magnify(factor, about = [0, 0]) {
    const zoom = Math.min(60, Math.max(0.2, this.zoom * factor));
    this.shift = this.shift.map((shift, n) => about[n] + (shift - about[n]) * zoom / this.zoom);
    this.zoom = zoom;
  }

  // The moved nodes, in the pixels of a picture of this size.
  project(nodes, displacement, scale, width, height, pixel) {
    const n = nodes.length / 3, { centre, size } = this.start;
    const fit = 0.88 * this.zoom * Math.min(width / size[0], height / size[1]);
    const middle = [width / 2 + pixel * this.shift[0], height / 2 + pixel * this.shift[1], 0];
    return this.axes.map((axis, side) => {
      const seen = new Float32Array(n).fill(middle[side]);
      for (let k = 0; k < 3; k++) {
        const weight = (side === 1 ? -fit : fit) * axis[k];
        for (let i = 0; i < n; i++) seen[i] += weight * (nodes[k * n + i] + scale * displacement[k * n + i] - centre[k]);
      }
      return seen;
    });
  }
}

function steer(canvas, camera, draw) {
  const redraw = () => ((camera.steered = true), draw());
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = ({ pointerId, shiftKey, buttons, movementX, movementY }) => {
    if (!canvas.hasPointerCapture(pointerId)) return;
    if (shiftKey || buttons > 1) camera.shift = [camera.shift[0] + movementX, camera.shift[1] + movementY];
    else camera.rotate(0.008 * movementX, -0.008 * movementY);
    redraw();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  // Until the picture is clicked, the wheel scrolls the page past it.
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const about = [event.offsetX - canvas.clientWidth / 2, event.offsetY - (canvas.clientHeight - BAR_HEIGHT) / 2];
    camera.magnify(Math.exp(-0.002 * event.deltaY), about);
    redraw();
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const turn = { ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, 0.15], ArrowDown: [0, -0.15] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if ((!turn && !factor) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (turn) camera.rotate(...turn);
    else camera.magnify(factor);
    redraw();
  };
}

function colouring(arrays, shape, field) {
  const atNodes = field.name === "displacement", moved = arrays[shape.name], n = moved.length / 3;
  const values = atNodes ? moved.subarray(0, n).map((x, i) => Math.sqrt(x * x + moved[n + i] ** 2 + moved[2 * n + i] ** 2))
    : arrays[`${shape.name} ${field.name}`];
  return { shares: values.map((value) => value / field.top), atNodes, colours: palette(DATA.ramps[field.ramp]) };
}

// On the canvas itself, so that a saved picture has it too. Sizes are in the page's pixels.
function colourBar(context, field, width, top) {
  const length = Math.min(380, 0.7 * width), left = (width - length) / 2, ramp = DATA.ramps[field.ramp];
  const gradient = context.createLinearGradient(left, 0, left + length, 0);
  ramp.forEach((colour, n) => gradient.addColorStop(n / (ramp.length - 1), colour));
  Object.assign(context, { fillStyle: "white" }).fillRect(0, top, width, BAR_HEIGHT);
  Object.assign(context, { fillStyle: gradient }).fillRect(left, top + 20, length, 12);
  Object.assign(context, { fillStyle: INK, font: `12.5px ${FONT}`, textAlign: "center" });
  context.fillText(`${field.title} (${field.unit})`, width / 2, top + 14);
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const beyond = share === 1 && field.most > 1.001 * field.top ? "≥ " : "";
    context.fillText(beyond + figure(share * field.top / field.size, 3), left + share * length, top + 47);
  }
}

// The rig's solid parts, and then those that are seen through. rig_drawing.py makes them.
function rigLayers(arrays, styles) {
  const kinds = arrays["rig kinds"] ?? [], colours = new Uint8Array(768);
  styles.forEach(({ kind, colour }) => colours.set(palette([colour, colour]).subarray(0, 3), 3 * kind));
  return [styles.filter(({ opacity }) => opacity === 1), styles.filter(({ opacity }) => opacity < 1)].filter((some) => some.length).map((some) => {
    const own = [...kinds.keys()].filter((q) => some.some(({ kind }) => kind === kinds[q]));
    const quads = Int32Array.from([0, 1, 2, 3].flatMap((corner) => own.map((q) => arrays["rig quads"][corner * kinds.length + q])));
    const { opacity } = some[0], free = new Uint8Array(own.length).fill(opacity < 1 ? 15 : 0);
    return { mesh: { quads, free }, opacity, colouring: { shares: own.map((q) => kinds[q] / 255), atNodes: false, colours } };
  });
}

// Where each entry of the rig's legend goes: in centred lines, under the member. Sizes are in the page's pixels.
function legendLines(context, styles, width) {
  const lines = [];
  context.font = `12.5px ${FONT}`;
  for (const style of styles) {
    const room = 30 + context.measureText(style.title).width;
    if (!lines.length || lines.at(-1).width + room > width) lines.push({ width: 0, entries: [] });
    lines.at(-1).entries.push({ ...style, left: lines.at(-1).width });
    lines.at(-1).width += room;
  }
  return lines;
}

function rigLegend(context, lines, width, top) {
  Object.assign(context, { fillStyle: "white", textAlign: "left" }).fillRect(0, top, width, LEGEND_LINE * lines.length);
  lines.forEach((line, n) => line.entries.forEach(({ title, colour, opacity, left }) => {
    const x = (width - line.width) / 2 + left + 6, y = top + LEGEND_LINE * n + 2;
    Object.assign(context, { fillStyle: colour, globalAlpha: opacity }).fillRect(x, y, 12, 12);
    Object.assign(context, { fillStyle: INK, globalAlpha: 1 }).fillText(title, x + 17, y + 11);
  }));
}

// Returns a function that paints a shape. While things move, a slow machine is given fewer pixels.
function painter(canvas, arrays, camera, styles) {
  const quads = Int32Array.from(arrays.quads), mesh = { quads, free: freeSides(quads, arrays.nodes.length / 3) };
  const context = canvas.getContext("2d"), layers = rigLayers(arrays, styles);
  let slow = false;
  return ({ shape, field, meshLines, rig }, scale, moving, failed) => {
    const began = performance.now(), pixel = moving && slow ? 1 : 2, { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    Object.assign(canvas, { width: pixel * width, height: pixel * height });
    const legend = legendLines(context, rig ? styles : [], width), room = height - BAR_HEIGHT - LEGEND_LINE * legend.length;
    const image = context.createImageData(pixel * width, pixel * room);
    const points = camera.project(arrays.nodes, arrays[shape.name], scale, image.width, image.height, pixel);
    const depth = rasterise(image, mesh, points, colouring(arrays, shape, field), pixel, meshLines);
    if (rig) {
      const corners = camera.project(arrays.rig, arrays[`${shape.name} rig`], scale, image.width, image.height, pixel);
      const above = context.createImageData(image);
      for (const layer of layers) overlay(image, depth, above, rasterise(above, layer.mesh, corners, layer.colouring, pixel, false), layer.opacity);
    }
    context.putImageData(image, 0, 0);
    context.scale(pixel, pixel);
    colourBar(context, field, width, height - BAR_HEIGHT);
    rigLegend(context, legend, width, room);
    if (failed) Object.assign(context, { fillStyle: VERMILION, textAlign: "left" }).fillText("FAILED RUN", 10, 20);
    if (pixel === 2) slow = performance.now() - began > SLOW_MS;
  };
}

function shapeCaption(shape, field, scale) {
  const shares = shape.shares ? ` Its strain energy is ${spokenShares(shape.shares)}.` : "";
  if (shape.kind === "mode") return `${shape.caption}.${shares} The size of a mode is arbitrary.`;
  return `${shape.caption}; ${scale === 1 ? "true scale" : `displacement × ${figure(scale)}`}. ` +
    `The largest ${field.title.replace(/^./, (c) => c.toLowerCase())} is ${figure(field.most / field.size, 3)} ${field.unit}.`;
}

// The shapes that lie along the load curve: a crushing's frames, or the steps of a collapse and its end.
function framesOf(scene) {
  const { shapes, steps } = scene, end = shapes.find(({ kind }) => kind === "collapsed");
  const step = ([caption, stroke, load, ...most], n) =>
    ({ ...end, name: `frame ${n + 1}`, caption, stroke, load, fields: end.fields.map((field, k) => [...field.slice(0, -1), most[k]]) });
  return (scene.frames ??= steps.length ? [...steps.map(step), end] : shapes.filter(({ kind }) => kind === "frame"));
}

// The controls, and what they choose. The frames are the first choice, with a slider.
function viewControls(scene) {
  const frames = framesOf(scene), choices = [...frames.slice(-1), ...scene.shapes.filter((shape) => !frames.includes(shape))];
  const labelled = (text, input) => element("label", {}, text, input);
  const titles = choices.map(({ kind, name }) => (kind === "frame" ? "Folding" : capital(name)));
  if (scene.steps.length) titles[0] = "Collapse";
  const radios = choices.map((_, n) => element("input", { type: "radio", name: "shape", checked: n === 0 }));
  const field = element("select", {}), mesh = element("input", { type: "checkbox" });
  const rig = element("input", { type: "checkbox", checked: scene.rig.length > 0 });
  const scale = element("input", { type: "range", min: 0, step: 0.1, value: 1 });
  const frame = element("input", { type: "range", min: 1, max: Math.max(1, frames.length), value: frames.length });
  const sliders = { frame: labelled("Frame ", frame), scale: labelled("Scale ", scale) };
  const chosen = () => choices[radios.findIndex(({ checked }) => checked)], isFramed = () => chosen() === frames.at(-1);
  let kind;
  // Each kind of shape has its own fields, and its own sense of scale.
  const suit = () => {
    if (kind === chosen().kind) return;
    kind = chosen().kind;
    field.replaceChildren(...fieldsOf(chosen()).map(({ title }) => element("option", {}, title)));
    Object.assign(scale, { max: LARGEST_SCALE[kind] ?? 1, value: 1 });
    sliders.frame.hidden = !isFramed();
    sliders.scale.hidden = kind === "frame";
  };
  radios.forEach((radio) => radio.addEventListener("input", suit));
  suit();
  const read = () => {
    const shape = isFramed() ? frames[frame.valueAsNumber - 1] : chosen();
    return { shape, field: fieldsOf(shape)[field.selectedIndex], scale: scale.valueAsNumber, meshLines: mesh.checked, rig: rig.checked };
  };
  const goTo = (index) => {
    radios[0].checked = true;
    suit();
    frame.value = index + 1;
  };
  const tabs = element("span", { className: "tabs" }, radios.map((radio, n) => element("label", {}, radio, titles[n])));
  const boxes = [element("label", {}, mesh, " Mesh"), element("label", { hidden: !rig.checked }, rig, " Rig")];
  return { frame, read, goTo, chosen, isFramed, above: [tabs, labelled("Colour ", field), ...boxes], below: Object.values(sliders) };
}

// A `link` to the load curve is told of each shape that is drawn, and is given `goTo`, which shows a frame.
function viewer(node, specimen, arrays, link) {
  const { id, shell: { scene } } = specimen;
  const canvas = element("canvas", { tabIndex: 0, role: "img" }), caption = element("figcaption", {});
  const camera = new Camera(), paint = painter(canvas, arrays, camera, scene.rig), controls = viewControls(scene);
  const bar = element("div", { className: "shares" });
  let began = null, asked = false, resting;

  // A mode swings, frames follow one another, and a lone collapsed shape grows. The last two rest at their end.
  function animated(now) {
    const { kind } = controls.chosen(), time = Math.max(0, now - began), count = Number(controls.frame.max);
    if (!controls.isFramed()) return kind === "mode" ? Math.cos(2 * Math.PI * time / SWING_MS) : Math.min(1, (time / SWING_MS) % 1.5);
    controls.frame.value = 1 + Math.floor(time / FRAME_MS[kind]) % (count + Math.round(900 / FRAME_MS[kind]));
    return 1;
  }

  function draw(moving) {
    const share = began === null ? 1 : animated(performance.now()), choice = controls.read(), { shape, field, scale } = choice;
    camera.aim(choice.rig ? scene.cameras[shape.camera].withRig : scene.cameras[shape.camera]);
    paint(choice, share * scale, moving, hasFailed(specimen) && shape.kind !== "mode");
    link?.shown(shape);
    canvas.ariaLabel = caption.textContent = shapeCaption(shape, field, scale);
    controls.frame.ariaValueText = shape.caption;
    bar.replaceChildren(...shareBar(shape.shares ?? []));
  }

  function redraw() {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      clearTimeout(resting);
      if (!canvas.isConnected) return;
      draw(true);
      if (began !== null) redraw();
      else if (canvas.width < 2 * canvas.clientWidth) resting = setTimeout(() => draw(false), 150);
    });
  }

  const play = button("Play", () => {
    began = began === null ? performance.now() : null;
    play.textContent = began === null ? "Play" : "Pause";
    redraw();
  });
  const pause = () => began === null || play.click();
  controls.frame.onpointerdown = controls.frame.onkeydown = pause;
  if (link) link.goTo = (index) => (pause(), controls.goTo(index), redraw());
  const save = () => {
    draw(false);
    element("a", { href: canvas.toDataURL(), download: `${fileName(`${id} ${controls.read().shape.name}`)}.png` }).click();
  };
  camera.aim(scene.cameras[0]);
  steer(canvas, camera, redraw);
  node.oninput = redraw;
  node.replaceChildren(element("div", { className: "controls" }, controls.above), canvas,
    element("div", { className: "controls sliders" }, play, controls.below), bar, caption,
    element("div", { className: "controls" }, button("Reset view", () => (camera.reset(), redraw())), button("Save as PNG", save)),
    element("p", { className: "aside hint" }, "Drag to rotate, and shift-drag to move. Click the picture, then scroll, to zoom."));
  new ResizeObserver(redraw).observe(canvas);
}

function shapesPanel(specimen, link) {
  const { shell } = specimen;
  if (!shell?.scene && !shell?.trouble) return [];
  const notice = (text) => element("p", { className: "absent" }, text);
  const node = element("figure", { className: "viewer" }, notice(shell.trouble ?? "Loading the shapes…"));
  if (shell.scene) {
    whenSeen(node, () => loadShapes(shell.scene).then((arrays) => viewer(node, specimen, arrays, link))
      .catch(({ message }) => node.replaceChildren(notice(message))));
  }
  return [element("h4", {}, "Shapes"), node];
}

// A still picture of one shape, with no colour bar, that fills the canvas.
function thumbnail(canvas, specimen, arrays, shape) {
  const quads = Int32Array.from(arrays.quads), mesh = { quads, free: freeSides(quads, arrays.nodes.length / 3) };
  const camera = new Camera(), context = canvas.getContext("2d");
  camera.aim(specimen.shell.scene.cameras[shape.camera]);
  camera.zoom = 1.1;
  const image = context.createImageData(canvas.width, canvas.height);
  const points = camera.project(arrays.nodes, arrays[shape.name], 1, image.width, image.height, 1);
  rasterise(image, mesh, points, colouring(arrays, shape, fieldsOf(shape)[0]), 1, false);
  context.putImageData(image, 0, 0);
}
