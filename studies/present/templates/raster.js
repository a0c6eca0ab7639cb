// Draws a quad mesh on a 2D canvas, with a depth buffer. These meshes are small enough to need no WebGL,
// which remote desktops and locked-down browsers often lack. Arrays hold all x, then all y, then all z.
const LIGHT = [-0.12, 0.22, 0.968], AMBIENT = 0.46;
const CREASE = Math.cos(0.5); // a face this far from a node's mean normal keeps its own, so sharp corners stay sharp
const CLIFF = 14; // pixels of depth between two neighbours, beyond which one sheet is hiding another

// 256 colours, as r, g, b, r, g, b...
function palette(ramp) {
  const stops = ramp.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return Uint8Array.from({ length: 768 }, (_, i) => {
    const place = Math.floor(i / 3) / 255 * (stops.length - 1), k = Math.min(Math.floor(place), stops.length - 2);
    return stops[k][i % 3] + (place - k) * (stops[k + 1][i % 3] - stops[k][i % 3]);
  });
}

// For each quad, a bit for each side that no other quad shares.
function freeSides(quads, n) {
  const m = quads.length / 4, free = new Uint8Array(m), open = new Map();
  for (let at = 0; at < 4 * m; at++) {
    const a = quads[at], b = quads[(at + m) % (4 * m)], side = Math.min(a, b) * n + Math.max(a, b);
    if (!open.delete(side)) open.set(side, at);
  }
  for (const at of open.values()) free[at % m] |= 1 << Math.floor(at / m);
  return free;
}

// The brightness at each corner of each quad. x is to the right, y down and z towards the viewer.
function shading(quads, x, y, z) {
  const m = quads.length / 4, face = new Float32Array(3 * m), mean = new Float32Array(3 * x.length);
  for (let q = 0; q < m; q++) {
    const a = quads[q], b = quads[m + q], c = quads[2 * m + q], d = quads[3 * m + q];
    const ux = x[c] - x[a], uy = y[a] - y[c], uz = z[c] - z[a], vx = x[d] - x[b], vy = y[b] - y[d], vz = z[d] - z[b];
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx, size = Math.sqrt(nx * nx + ny * ny + nz * nz) || 1;
    face[3 * q] = nx / size, face[3 * q + 1] = ny / size, face[3 * q + 2] = nz / size;
    for (let k = q; k < 4 * m; k += m) for (let i = 0; i < 3; i++) mean[3 * quads[k] + i] += face[3 * q + i];
  }
  const light = new Float32Array(4 * m);
  for (let k = 0; k < 4 * m; k++) {
    const f = 3 * (k % m), v = 3 * quads[k], size = Math.sqrt(mean[v] ** 2 + mean[v + 1] ** 2 + mean[v + 2] ** 2);
    const smooth = face[f] * mean[v] + face[f + 1] * mean[v + 1] + face[f + 2] * mean[v + 2] > CREASE * size;
    const facing = smooth ? (mean[v] * LIGHT[0] + mean[v + 1] * LIGHT[1] + mean[v + 2] * LIGHT[2]) / size
      : face[f] * LIGHT[0] + face[f + 1] * LIGHT[1] + face[f + 2] * LIGHT[2];
    light[k] = AMBIENT + (1.05 - AMBIENT) * Math.abs(facing);
  }
  return light;
}

// `shares` are of the colour bar, at the nodes or else in the quads. `pixel` is the canvas's pixels to one of the page.
function rasterise(image, { quads, free }, [x, y, z], { shares, atNodes, colours }, pixel, meshLines) {
  const { width, height, data } = image, m = quads.length / 4;
  const depth = new Float32Array(width * height).fill(-Infinity), light = shading(quads, x, y, z);
  data.fill(255);

  // Corners i, j and k of quad q, which has the sides i-j and j-k. u and v are the weights of i and k.
  function triangle(q, i, j, k) {
    const a = quads[i * m + q], b = quads[j * m + q], c = quads[k * m + q];
    const ax = x[a] - x[b], ay = y[a] - y[b], cx = x[c] - x[b], cy = y[c] - y[b], area = ax * cy - ay * cx;
    if (Math.abs(area) < 1e-9) return;
    const ux = cy / area, uy = -cx / area, vx = -ay / area, vy = ax / area, wx = -ux - vx;
    const z0 = z[b], zu = z[a] - z0, zv = z[c] - z0;
    const l0 = light[j * m + q], lu = light[i * m + q] - l0, lv = light[k * m + q] - l0;
    const s0 = shares[atNodes ? b : q], su = atNodes ? shares[a] - s0 : 0, sv = atNodes ? shares[c] - s0 : 0;
    const freeV = free[q] >> i & 1, freeU = free[q] >> j & 1, thin = meshLines ? 0.3 : -1;
    const lineV = pixel * (freeV ? 1 : thin) * Math.sqrt(vx * vx + vy * vy), lineU = pixel * (freeU ? 1 : thin) * Math.sqrt(ux * ux + uy * uy);
    const last = Math.min(height - 1, Math.floor(Math.max(y[a], y[b], y[c])));
    for (let row = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))); row <= last; row++) {
      // The row's span, in which none of the three weights is negative.
      const u0 = uy * (row - y[b]) - ux * x[b], v0 = vy * (row - y[b]) - vx * x[b], w0 = 1 - u0 - v0;
      const from = Math.max(0, ux > 0 ? -u0 / ux : 0, vx > 0 ? -v0 / vx : 0, wx > 0 ? -w0 / wx : 0);
      const to = Math.min(width - 1, ux < 0 ? -u0 / ux : width, vx < 0 ? -v0 / vx : width, wx < 0 ? -w0 / wx : width);
      for (let column = Math.ceil(from - 1e-3); column <= to + 1e-3; column++) {
        const u = u0 + ux * column, v = v0 + vx * column, at = row * width + column, near = z0 + zu * u + zv * v;
        if (near <= depth[at]) continue;
        depth[at] = near;
        const ink = v < lineV ? (freeV ? 0.2 : 0.62) : u < lineU ? (freeU ? 0.2 : 0.62) : 1;
        const bright = ink * (l0 + lu * u + lv * v), colour = 3 * Math.min(255, Math.max(0, 255 * (s0 + su * u + sv * v) + 0.5) | 0);
        data[4 * at] = bright * colours[colour], data[4 * at + 1] = bright * colours[colour + 1], data[4 * at + 2] = bright * colours[colour + 2];
      }
    }
  }

  for (let q = 0; q < m; q++) triangle(q, 0, 1, 2), triangle(q, 2, 3, 0);
  outline(image, depth);
  return depth;
}

// Lays one picture over another, wherever it is the nearer. The `depth` of that other is kept up to date.
function overlay({ data }, depth, { data: above }, nearness, opacity) {
  for (let at = 0; at < depth.length; at++) {
    if (nearness[at] <= depth[at]) continue;
    depth[at] = nearness[at];
    for (let i = 4 * at; i < 4 * at + 3; i++) data[i] += opacity * (above[i] - data[i]);
  }
}

// Darkens the nearer side of each jump in depth, which sets a fold off from what lies behind it.
function outline({ width, data }, depth) {
  for (let at = width; at < depth.length - width; at++) {
    const behind = depth[at] - CLIFF;
    if (depth[at - 1] < behind || depth[at + 1] < behind || depth[at - width] < behind || depth[at + width] < behind) {
      data[4 * at] *= 0.45, data[4 * at + 1] *= 0.45, data[4 * at + 2] *= 0.45;
    }
  }
}
