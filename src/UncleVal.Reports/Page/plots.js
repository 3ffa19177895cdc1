// Draws light curves and the sky on canvases. The page's data hold each curve as it is to be drawn.
const MARGIN = { left: 62, right: 18, top: 8, bottom: 36 };
const INK = "#1c2330";
const SUSPECT = "#d55e00";
const CLEAN = "#0072b2";

function roundTicks(from, to, most) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= (high - low) / most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function stroke(pen, colour, points, width = 1) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.stroke();
}

function disc(pen, colour, x, y, radius, isOpen = false) {
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.4 });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  isOpen ? pen.stroke() : pen.fill();
}

function areaOf(canvas) {
  return [canvas.clientWidth - MARGIN.left - MARGIN.right, canvas.clientHeight - MARGIN.top - MARGIN.bottom];
}

// Draws the axes, each of which runs from its left or bottom end to the other, and clips what follows to them.
function axes(canvas, x, y) {
  const [width, height] = areaOf(canvas);
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(MARGIN.left, MARGIN.top);
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK, textBaseline: "middle" });
  const across = (value) => (width * (value - x.from)) / (x.to - x.from);
  const up = (value) => (height * (y.to - value)) / (y.to - y.from);
  const label = (value) => `${+value.toPrecision(10)}`;

  pen.textAlign = "right";
  for (const tick of roundTicks(y.from, y.to, height / 28)) {
    stroke(pen, "#e8e8e8", [[0, up(tick)], [width, up(tick)]]);
    pen.fillText(Math.abs(tick) < 1e5 ? label(tick) : (+label(tick)).toExponential().replace("+", ""), -5, up(tick));
  }
  pen.textAlign = "center";
  for (const tick of roundTicks(x.from, x.to, width / 60)) {
    stroke(pen, "#e8e8e8", [[across(tick), 0], [across(tick), height]]);
    pen.fillText(label(x.wraps ? (tick + 360) % 360 : tick), across(tick), height + 11);
  }
  pen.fillText(x.label, width / 2, height + 28);
  pen.rotate(-Math.PI / 2);
  pen.fillText(y.label, -height / 2, 8 - MARGIN.left);
  pen.rotate(Math.PI / 2);
  stroke(pen, "#555", [[0, 0], [width, 0], [width, height], [0, height], [0, 0]]);
  pen.clip();
  return { pen, across, up, height };
}

function drawCurve(canvas, { x, y, series }) {
  const { pen, across, up, height } = axes(canvas, x, y);
  const radius = series.reduce((count, one) => count + one.x.length, 0) < 150 ? 2.8 : 1.7;
  for (const one of series) {
    one.x.forEach((time, index) => {
      const [left, value, error] = [across(time), one.y[index], one.error[index]];
      if (up(value) >= 0 && up(value) <= height) {
        stroke(pen, `${one.colour}66`, [[left, up(value - error)], [left, up(value + error)]]);
        disc(pen, one.colour, left, up(value), radius);
      } else {
        // A point beyond the axis is an arrowhead at its edge.
        const [tip, base] = up(value) < 0 ? [1, 9] : [height - 1, height - 9];
        stroke(pen, one.colour, [[left - 4, base], [left, tip], [left + 4, base]], 1.8);
      }
    });
  }
  for (const one of series) {
    const line = one.modelX.map((time, index) => [across(time), up(one.modelY[index])]);
    stroke(pen, series.length > 1 ? one.colour : INK, line, 1.3);
  }
}

// The stars are [ra, dec, magnitude], the brightest first. Returns where each candidate was drawn.
function drawSky(canvas, { stars, brightStars }, candidates, chosen, view) {
  const FIELD_DEGREES = 3;
  const CLOSE_UP_DEGREES = 3 / 60;
  const near = (ra) => chosen.ra + ((((ra - chosen.ra) % 360) + 540) % 360) - 180;
  const shrink = view === "all" ? 1 : Math.max(Math.cos((chosen.dec * Math.PI) / 180), 0.01);
  const isInView = ([ra, dec]) =>
    view === "all" || (view === "field" && Math.hypot((ra - chosen.ra) * shrink, dec - chosen.dec) < FIELD_DEGREES);
  const held = [[chosen.ra, chosen.dec], ...stars.map(([ra, dec]) => [near(ra), dec]).filter(isInView)];
  const [ra, dec] = [0, 1].map((axis) => {
    const low = held.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = held.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    return { middle: (low + high) / 2, span: high - low };
  });

  // A degree is as long across as it is upwards, and east is to the left.
  const [width, height] = areaOf(canvas);
  const half = 0.53 * Math.max((ra.span * shrink) / width, dec.span / height, CLOSE_UP_DEGREES / height);
  const halfRa = (half * width) / shrink;
  const { pen, across, up } = axes(
    canvas,
    { label: "RA (degrees)", from: ra.middle + halfRa, to: ra.middle - halfRa, wraps: true },
    { label: "Dec (degrees)", from: dec.middle - half * height, to: dec.middle + half * height },
  );
  const faint = stars[Math.floor(0.9 * stars.length)]?.[2];
  const sizeOf = (magnitude) => (view === "close" ? Math.max(2 + 1.2 * (faint - magnitude), 1) : 0);
  const spots = stars.map(([starRa, starDec, magnitude]) => [across(near(starRa)), up(starDec), sizeOf(magnitude)]);
  const isSeen = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
  pen.fillStyle = "#b4bac4";
  for (const [x, y, size] of spots.slice(brightStars).filter(isSeen)) {
    size ? disc(pen, "#b4bac4", x, y, size) : pen.fillRect(x, y, 1, 1);
  }
  spots.slice(0, brightStars).forEach(([x, y, size]) => disc(pen, "#e6b800b0", x, y, Math.max(size, 5)));

  const places = candidates
    .map((row) => ({ row, x: across(near(row.ra)), y: up(row.dec) }))
    .filter(({ x, y }) => isSeen([x, y]));
  const radius = places.length > 500 ? 1.5 : 3.2;
  places.forEach(({ row, x, y }) => disc(pen, row.reasons ? SUSPECT : CLEAN, x, y, radius, Boolean(row.reasons)));
  disc(pen, INK, across(chosen.ra), up(chosen.dec), 9, true);
  return places.map(({ row, x, y }) => ({ row, x: x + MARGIN.left, y: y + MARGIN.top }));
}
