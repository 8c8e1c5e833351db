// A reader for jetfeed model files of formats 1 and 2. docs/model-format.md is the specification.

const FORMATS = [1, 2];
const UNREACHABLE = 1e6; // a scaled value this far from the tested range stands for "none"
const GRID = 4; // a solve looks for a root in each of this many parts of the range
const STEPS = 8; // and refines it at most this often
const LARGEST_MISS = 0.004; // a search that ends further from its goal has found no root
const [GAUSSIAN, MATERN] = [1, 3]; // kinds of hidden layer
const [LOWER, ESTIMATE, UPPER] = [-1, 0, 1];

function crc32(bytes) {
    let crc = -1;
    for (const byte of bytes) {
        crc ^= byte;
        for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc >>> 0;
}

function readSections(bytes) {
    const view = new DataView(bytes.buffer);
    const end = bytes.length - 4;
    if (!FORMATS.includes(view.getUint32(4, true)) || view.getUint32(end, true) !== crc32(bytes.subarray(0, end)))
        throw new Error("the model in this page is damaged");
    const sections = {};
    for (let at = 12; at < end; ) {
        const size = view.getUint32(at + 4, true);
        sections[String.fromCharCode(...bytes.subarray(at, at + 4))] = bytes.slice(at + 8, at + 8 + size);
        at += 8 + size;
    }
    return sections;
}

function readFloats(bytes, from, count) {
    const view = new DataView(bytes.buffer);
    return Array.from({ length: count }, (_, i) => view.getFloat32(from + 4 * i, true));
}

function readRows(bytes, from, width) {
    const count = (bytes.length - from) / 4 / width;
    return Array.from({ length: count }, (_, i) => readFloats(bytes, from + 4 * width * i, width));
}

function readMargins(bytes, columns, numbers) {
    const [axis, group, knots] = bytes;
    const [unit] = readFloats(bytes, 4, 1);
    const sizes = Array.from(bytes.subarray(8 + 16 * numbers), (code) => unit * code * code);
    const pairs = sizes.splice(0, 2 * knots * (columns[group]?.categories.length ?? 1));
    return {
        axis, group, knots, settings: readRows(bytes.subarray(0, 8 + 16 * numbers), 8, 4), bySlot: sizes,
        below: pairs.filter((_, i) => i % 2 === 0), above: pairs.filter((_, i) => i % 2 === 1),
    };
}

function readCurves(bytes) {
    const view = new DataView(bytes.buffer);
    const [unit] = readFloats(bytes, 4, 1);
    const values = Array.from({ length: (bytes.length - 8) / 2 }, (_, i) => unit * view.getInt16(8 + 2 * i, true));
    return { knots: bytes[0], values };
}

function readMatern(bytes, inputs) {
    const view = new DataView(bytes.buffer);
    const [unit, linear, square, ...rates] = readFloats(bytes, 4, 3 + inputs);
    const neurons = [];
    for (let at = 16 + 4 * inputs; at < bytes.length; at += 2 + inputs)
        neurons.push({ weight: unit * view.getInt16(at, true), centre: bytes.subarray(at + 2, at + 2 + inputs) });
    return { linear, square, rates, neurons };
}

function readModel(bytes) {
    const { COLS, NAME, TRND, HIDN, BNDS, NEAR, MRGN, CURV, plts, tops } = readSections(bytes);
    const strings = new TextDecoder().decode(NAME).split("\0");
    const columns = Array.from({ length: COLS[0] }, (_, k) => {
        const [flags, count, slack] = COLS.subarray(4 + 16 * k);
        const [min, max, span] = readFloats(COLS, 8 + 16 * k, 3);
        const [name, unit, role, ...categories] = strings.splice(0, 3 + count);
        return {
            name, unit, role, categories, min, max, span,
            logarithm: flags & 1, floored: flags !== 0, capped: flags & 4, slack: slack / 1000,
        };
    });
    const slots = columns.reduce((sum, column) => sum + column.categories.length, 0);
    const numbers = columns.filter((column) => column.categories.length === 0).length - 1;
    const gaussian = HIDN[0] === GAUSSIAN;
    const matern = HIDN[0] === MATERN && readMatern(HIDN, columns.length - 1);
    const [confidence, below, above, , widening] = readFloats(BNDS, 0, 5);
    return {
        columns, measured: COLS[1], target: COLS[2], gaussian, matern, clamped: HIDN[1], boxes: NEAR,
        trend: readRows(TRND, 0, 1 + numbers),
        neurons: matern ? [] : readRows(HIDN, 4, 2 + (gaussian ? 2 : 1) * numbers + slots),
        confidence, below, above, widening,
        margins: MRGN && readMargins(MRGN, columns, numbers), curves: CURV && readCurves(CURV),
        tops: tops && { speed: tops[0], quality: tops[1], rows: readRows(tops, 4, 2) },
        plates: plts && { thickness: plts[0], material: plts[1], ranges: readRows(plts, 4, 2) },
    };
}

const clamp01 = (x) => (x > 0 ? Math.min(x, 1) : 0);

function scale(column, value) {
    return (column.logarithm ? Math.log(value / column.min) : value - column.min) / column.span;
}

function unscale(column, x) {
    const value = column.logarithm ? column.min * Math.exp(x * column.span) : column.min + x * column.span;
    return column.floored ? Math.max(value, 0) : value;
}

// The most that column `k` can be at a question's quality.
function topSpeed({ columns, tops }, values, k) {
    const most = columns[k].capped ? columns[k].max : Infinity;
    if (tops?.speed !== k) return most;
    const row = tops.rows.find(([quality]) => quality >= Math.fround(values[tops.quality])) ?? tops.rows[tops.rows.length - 1];
    return Math.min(most, row[1]);
}

// `scaled` has each number scaled, and each category as its index.
function locate(model, scaled) {
    const x = [];
    const slots = [];
    model.columns.reduce((first, column, k) => {
        if (column.categories.length > 0) slots.push(first + scaled[k]);
        else if (k !== model.measured) x.push(scaled[k]);
        return first + column.categories.length;
    }, 0);
    return { x, slots, axis: scaled[model.margins?.axis] ?? 0, row: scaled[model.margins?.group] ?? 0 };
}

function trend(model, { x, slots }) {
    const rows = [model.trend[0], ...slots.map((slot) => model.trend[slot + 1])];
    return rows.reduce((sum, row) => x.reduce((total, value, k) => total + row[1 + k] * value, sum + row[0]), 0);
}

function maternLayer({ linear, square, rates, neurons }, x, slots) {
    return neurons.reduce((sum, { weight, centre }) => {
        let z = x.reduce((total, value, k) => total + ((255 * value - centre[k]) * rates[k]) ** 2, 0);
        slots.forEach((slot, i) => {
            if (slot % 256 !== centre[x.length + i]) z += rates[x.length + i];
        });
        const r = Math.sqrt(z);
        return sum + weight * (1 + r * (linear + r * square)) * Math.exp(-r);
    }, 0);
}

function hiddenLayer(model, { x, slots }) {
    const seen = model.clamped ? x.map(clamp01) : x;
    if (model.matern) return maternLayer(model.matern, seen, slots);
    const terms = 2 + (model.gaussian ? 2 : 1) * x.length;
    return model.neurons.reduce((sum, row) => {
        let z = slots.reduce((total, slot) => total + row[terms + slot], row[1]);
        seen.forEach((value, k) => {
            z += model.gaussian ? ((value - row[2 + 2 * k]) * row[3 + 2 * k]) ** 2 : row[2 + k] * value;
        });
        return sum + row[0] * (model.gaussian ? Math.exp(-z) : 1 / (1 + Math.exp(-z)));
    }, 0);
}

// Straight between a row's knots, and straight on beyond its ends.
function interpolate(values, knots, row, axis) {
    const position = axis * (knots - 1);
    const knot = Math.min(Math.max(Math.floor(position), 0), knots - 2);
    const [before, after] = values.slice(row * knots + knot);
    return before + (position - knot) * (after - before);
}

function margin(model, { x, slots, axis, row }, side) {
    const name = side === LOWER ? "below" : "above";
    const { margins } = model;
    if (!margins) return model[name];
    const parts = [interpolate(margins[name], margins.knots, row, clamp01(axis)), ...slots.map((slot) => margins.bySlot[slot])];
    let beyond = 0;
    margins.settings.forEach(([start, rise, gain, growth], k) => {
        parts.push(gain * (clamp01(x[k]) - start - rise * clamp01(axis)));
        beyond += growth * Math.abs(x[k] - clamp01(x[k]));
    });
    return Math.hypot(...parts) + beyond;
}

// What the curve and the margin add to the network, on one side of the answer.
function tables(model, point, side) {
    const curve = model.curves ? interpolate(model.curves.values, model.curves.knots, point.row, point.axis) : 0;
    return side === ESTIMATE ? curve : curve + side * model.widening * margin(model, point, side);
}

// The scaled measured column, or one of its bounds.
function evaluate(model, point, side) {
    return trend(model, point) + hiddenLayer(model, point) + tables(model, point, side);
}

// Regula falsi with Anderson and Bjorck's rule, step for step as the controller does it.
function refineRoot(miss, last, other) {
    let [missLast, missOther] = [miss(last), miss(other)];
    const guess = () => last + clamp01(missLast / (missLast - missOther)) * (other - last);
    for (let step = 0; step < STEPS && guess() !== last; step++) {
        const x = guess();
        const missed = miss(x);
        const shrink = 1 - missed / missLast;
        if (missed * missLast < 0) [other, missOther] = [last, missLast];
        else missOther *= shrink > 0.1 ? shrink : 0.5;
        [last, missLast] = [x, missed];
    }
    return Math.abs(missLast) > LARGEST_MISS ? -UNREACHABLE : guess();
}

// Where one side reaches `goal`: first within the range, or else on its straight line beyond.
// `at` gives the question's point for a value of the unknown.
function findRoot(model, at, side, goal) {
    const miss = (x) => evaluate(model, at(x), side) - goal;
    for (let low = 0; low < 1; low += 1 / GRID)
        if (miss(low) * miss(low + 1 / GRID) <= 0) return refineRoot(miss, low, low + 1 / GRID);
    const slope = trend(model, at(1)) - trend(model, at(0));
    const liesBelow = slope === 0 ? Math.abs(miss(0)) < Math.abs(miss(1)) : miss(0) / slope > 0;
    const [end, outward] = liesBelow ? [0, -1] : [1, 1];
    const ownSlope = slope + outward * (tables(model, at(end + outward), side) - tables(model, at(end), side));
    return ownSlope * slope > 0 ? end - miss(end) / ownSlope : outward * UNREACHABLE;
}

function isNearRecords(model, scaled) {
    const place = model.columns
        .map((column, k) => (column.categories.length > 0 ? scaled[k] : Math.round(255 * clamp01(scaled[k]))))
        .filter((_, k) => k !== model.measured);
    for (let at = 0; at < model.boxes.length; at += 2 * place.length)
        if (place.every((p, k) => p >= model.boxes[at + 2 * k] && p <= model.boxes[at + 2 * k + 1])) return true;
    return model.boxes.length === 0;
}

function isOutside(model, k, value) {
    const { min, max, slack, floored, categories } = model.columns[k];
    if (k === model.target && k === model.measured) return floored && value === 0;
    // For rounding in a change of unit: 60 ksi is 4137 bar, near enough.
    const rounding = Math.min(1e-3 * Math.abs(value), 1e-2 * (max - min));
    return categories.length === 0 &&
        (value < Math.min(min - rounding, min * (1 - slack)) || value > Math.max(max + rounding, max * (1 + slack)));
}

// Answers the target column, or returns null where there is no answer. `uncapped` is the lower bound
// before any top speed, from which the quality law starts.
function predict(model, values) {
    const { columns, measured, target } = model;
    if (columns.some((column, k) => k !== target && column.floored && values[k] < 0)) return null;
    const scaled = columns.map((column, k) => (column.categories.length > 0 ? values[k] : scale(column, values[k])));
    if (scaled.some((value, k) => k !== target && !Number.isFinite(value))) return null;
    const at = (x) => locate(model, scaled.map((value, k) => (k === target ? x : value)));
    const roots = [ESTIMATE, LOWER, UPPER].map((side) =>
        target === measured ? evaluate(model, at(0), side) : findRoot(model, at, side, scaled[measured]));
    if (!(Math.abs(roots[0]) < UNREACHABLE)) return null;
    // Where a margin changes faster than the network, both roots can lie above the value. Then no
    // lower one is known to hold.
    if (model.margins && roots[1] > roots[0] && roots[2] > roots[0]) roots.push(-UNREACHABLE);
    const answers = roots.map((x) => unscale(columns[target], x));
    const top = topSpeed(model, values, target);
    const isTooFast = (k) => k !== target && model.tops?.quality !== target && values[k] > 1.001 * topSpeed(model, values, k) && k === model.tops?.speed;
    const outside = columns.map((_, k) => k).filter((k) => isTooFast(k) || isOutside(model, k, k === target ? answers[0] : values[k]));
    const held = answers.map((answer) => Math.min(answer, top));
    scaled[target] = roots[0];
    return {
        value: held[0], lower: Math.min(...held), upper: Math.max(...held), uncapped: Math.min(...answers), top, outside,
        far: outside.length === 0 && !isNearRecords(model, scaled),
    };
}
