// The operator's page. `setup` comes from the exporter; values are kept in the model's own units.

const INCH = 0.0254;
const POUND = 0.45359237;
const MILLISECONDS_A_DAY = 864e5;
const SHOP_DIGITS = 3;
// By dimension: pressure, length, speed, mass flow. Each has a metric and an inch unit, sized in SI.
const SHOP_UNITS = {
    1: { metric: ["MPa", 1e6], inch: ["ksi", 6894757.293168] },
    2: { metric: ["mm", 1e-3], inch: ["in", INCH] },
    3: { metric: ["mm/min", 1e-3 / 60], inch: ["in/min", INCH / 60] },
    4: { metric: ["g/min", 1e-3 / 60], inch: ["lb/min", POUND / 60] },
};

const byId = (id) => document.getElementById(id);
const systemOf = (column) => (/^(in|ft|psi|ksi|lb|oz)\b/.test(column.unit) ? "inch" : "metric");
const show = (value, digits) => String(Number(value.toPrecision(digits)));
const spoken = (column) => (column.role === "depth" ? "thickness" : column.name.replace(/_/g, " "));

let model;
let system;
let values;
let quality;

// A column keeps its own unit in its own system. `factor` takes the model's values to those shown.
function shownUnit(k) {
    const column = model.columns[k];
    const other = SHOP_UNITS[setup.units[k].dimension]?.[system];
    if (other === undefined || systemOf(column) === system) return { symbol: column.unit, factor: 1 };
    return { symbol: other[0], factor: setup.units[k].si / other[1] };
}

// Three digits, but every whole unit. `slack` is the share of the last one that is put down to
// float32's rounding.
function rounded(value, round = Math.round, slack = 1e-3) {
    const step = Math.min(1, 10 ** (Math.floor(Math.log10(Math.abs(value) || 1)) - SHOP_DIGITS + 1));
    return show(round(value / step + (round === Math.floor ? slack : -slack)) * step, 12);
}

// Rounded inward, so that a limit can be typed as it is shown.
function rangeText(k, [low, high] = [model.columns[k].min, model.columns[k].max]) {
    const { symbol, factor } = shownUnit(k);
    const ends = low === high ? rounded(low * factor)
        : `${rounded(low * factor, Math.ceil)} to ${rounded(high * factor, Math.floor)}`;
    return `${ends} ${symbol}`.trim();
}

// The plates that the chosen material was tested at, if column k is the thickness and the model says.
function testedPlates(k) {
    const range = model.plates?.thickness === k && model.plates.ranges[values[model.plates.material]];
    return range && range[1] > 0 ? range : undefined;
}

function hintOf(k) {
    const offer = setup.offers[k];
    const plates = testedPlates(k);
    if (offer?.isRange) return `the machine has ${rangeText(k, offer.values)}`;
    if (offer || model.columns[k].categories.length > 0) return "";
    if (plates) return `tested: ${rangeText(k, plates)}`;
    return `${setup.handbook ? "" : "tested: "}${rangeText(k)}`;
}

// Within the rounding of a change of unit.
function machineHas(k) {
    const offer = setup.offers[k];
    return !offer?.isRange || (values[k] >= offer.values[0] * 0.999 && values[k] <= offer.values[1] * 1.001);
}

// Takes 12.5, 12,5 and 1 3/8, but not 1,500, which could be read two ways.
function parseNumber(text) {
    const fraction = /^(?:(\d+)[ -]+)?(\d+)\/(\d+)$/.exec(text);
    if (fraction) return Number(fraction[1] ?? 0) + fraction[2] / fraction[3];
    const plain = /^-?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text) && !/^-?[1-9]\d{0,2},\d{3}$/.test(text);
    return plain ? Number(text.replace(",", ".")) : NaN;
}

function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

function addField(name, hint, control, onInput) {
    control.addEventListener("input", () => {
        onInput(control.value.trim());
        refresh();
    });
    const label = element("span", {}, name, element("span", { className: "quiet", id: `hint-${control.id}` }, hint));
    byId("job").append(element("label", { className: "field" }, label, control));
}

function buildFields() {
    document.querySelectorAll(".field").forEach((field) => field.remove());
    model.columns.forEach((column, k) => {
        if (k === model.target) return;
        const { symbol, factor } = shownUnit(k);
        const common = { id: `column-${k}`, name: column.name };
        const offer = setup.offers[k];
        const name = spoken(column) + (symbol && `, ${symbol}`);
        if (column.categories.length > 0 || (offer && !offer.isRange)) {
            const options = (offer?.values ?? [...column.categories.keys()]).map((value) =>
                new Option(column.categories[value] ?? rounded(value * factor), value, false, value === values[k]));
            addField(name, "", element("select", common, ...options), (text) => (values[k] = Number(text)));
            return;
        }
        const value = Number.isNaN(values[k]) ? "" : rounded(values[k] * factor);
        addField(name, "", element("input", { ...common, value, inputMode: "decimal", autocomplete: "off" }),
            (text) => (values[k] = parseNumber(text) / factor));
    });
    if (setup.quality === undefined) return;
    const options = qualityLevels().map((level) => new Option(level, level, false, level === quality));
    addField("edge quality", "1 just separates, 5 is the finest",
        element("select", { id: "quality", name: "quality" }, ...options), (text) => (quality = Number(text)));
}

// No record vouches for a rougher cut than was tested.
function qualityLevels() {
    const { tested } = setup.quality;
    const offer = setup.offers.quality ?? { isRange: true, values: [1, 5] };
    const levels = !offer.isRange ? offer.values
        : [1, 2, 3, 4, 5, tested].filter((level) => level >= offer.values[0] && level <= offer.values[1]);
    const allowed = [...new Set(levels)].filter((level) => level >= tested).sort();
    return allowed.length > 0 ? allowed : [tested];
}

const isSpeed = () => model.columns[model.target].role === "speed";
const isTested = (answer) => answer !== null && answer.outside.length === 0 && !answer.far;

// What to set on the machine, in the model's unit.
function headline(answer) {
    if (!isSpeed()) return answer.value;
    const slowing = setup.quality ? (quality / setup.quality.tested) ** setup.quality.exponent : 1;
    return Math.min(answer.uncapped * slowing, answer.top, (setup.maxSpeed ?? Infinity) / setup.units[model.target].si);
}

function costText(speed) {
    const { cost } = setup;
    const read = (from) => (from.values ? from.values[values[from.parent] ?? 0] : values[from.input] * from.factor);
    const pressure = read(cost.pressure);
    const hourly = cost.machine +
        (cost.electricity * pressure ** 1.5 + cost.water * Math.sqrt(pressure)) * read(cost.orifice) ** 2 +
        cost.abrasive * read(cost.flow) * read(cost.price);
    const perMetre = hourly / (speed * setup.units[model.target].si * 3600);
    return system === "inch" ? `Cost: ${(perMetre * 12 * INCH).toFixed(2)} a foot` : `Cost: ${perMetre.toFixed(2)} a metre`;
}

function restsOnHandbook() {
    if (!setup.handbook) return false;
    const { lacksCuts, plates, reach } = setup.handbook;
    const isBeyond = (value, [low, high]) => value < low || value > high;
    const [material, plate] = ["material", "thickness"].map((role) => values[model.columns.findIndex((column) => column.role === role)]);
    return lacksCuts[material] === 1 || isBeyond(plate, plates[material] ?? []) || values.some((value, k) => isBeyond(value, reach[k]));
}

// Days since 1970-01-01, by the local calendar.
function today() {
    const now = new Date(Date.now());
    return Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) / MILLISECONDS_A_DAY;
}

// As cautions_of in models/questions/cautions.c. A column or a material of -1 stands for any.
function cautionTexts() {
    const { cautions } = setup;
    if (!cautions) return [];
    const [material, plate] = [values[cautions.material] ?? 0, values[cautions.thickness] ?? 0];
    const isNear = (suspect) => [material, -1].includes(suspect.material) && plate >= suspect.reach[0] && plate <= suspect.reach[1];
    return [
        cautions.isUnchecked[material] && cautions.uncheckedText,
        cautions.suspects.some(isNear) && cautions.suspectText,
        cautions.lastDay > 0 && today() > cautions.lastDay && cautions.expiredText,
    ].filter(Boolean);
}

function warningText(answer) {
    const blank = model.columns.find((_, k) => k !== model.target && Number.isNaN(values[k]));
    if (blank) return `Type a number for ${spoken(blank)}.`;
    const lacking = model.columns.findIndex((_, k) => !machineHas(k));
    if (lacking >= 0) return `The machine's ${spoken(model.columns[lacking])} is ${rangeText(lacking, setup.offers[lacking].values)}.`;
    if (answer === null) return "These values are far outside the tested range, and have no answer.";
    if (isTested(answer)) return restsOnHandbook() ? "This speed rests on the handbook, and not on cuts like it. Make a trial cut first." : "";
    const k = answer.outside.find((index) => index !== model.target) ?? answer.outside[0];
    const { thickness, material } = model.plates ?? {};
    const plates = testedPlates(thickness ?? -1);
    const cause = plates && !setup.handbook && (values[thickness] < plates[0] || values[thickness] > plates[1])
        ? `The thickness is outside the tested range of ${model.columns[material].categories[values[material]]}, ${rangeText(thickness, plates)}.`
        : answer.far ? "This combination is outside what was tested."
        : k === model.target ? `These settings need a ${spoken(model.columns[k])} outside the tested range, ${rangeText(k)}.`
        : `The ${spoken(model.columns[k])} is outside the tested range, ${rangeText(k)}.`;
    return setup.extrapolate ? `${cause} Make a trial cut first.` : cause;
}

function refresh() {
    const answer = predict(model, values);
    const { symbol, factor } = shownUnit(model.target);
    const isOnMachine = model.columns.every((_, k) => machineHas(k));
    const usable = answer !== null && isOnMachine && (setup.extrapolate || isTested(answer));
    byId("answer-name").textContent = isSpeed() ? "Safe speed" : spoken(model.columns[model.target]);
    byId("answer").textContent = usable ? rounded(headline(answer) * factor, Math.floor, 0) : "–";
    byId("answer-unit").textContent = symbol;
    byId("cost").textContent = usable && setup.cost ? costText(headline(answer)) : "";
    byId("warning").textContent = warningText(answer);
    byId("warning").hidden = byId("warning").textContent === "";
    byId("cautions").replaceChildren(...(usable ? cautionTexts() : []).map((text) => element("p", { className: "warning" }, text)));
    byId("details").textContent = !usable ? "" :
        `The model's estimate is ${rounded(answer.value * factor)} ${symbol}, its lower bound ` +
        `${rounded(answer.lower * factor, Math.floor, 0)} and its upper bound ${rounded(answer.upper * factor, Math.ceil, 0)}. ` +
        `Each bound holds ${show(100 * model.confidence, 4)}% of the time.`;
    model.columns.forEach((_, k) => {
        if (k === model.target) return;
        byId(`column-${k}`).setAttribute("aria-invalid",
            Number.isNaN(values[k]) || !machineHas(k) || (answer?.outside.includes(k) ?? false));
        byId(`hint-column-${k}`).textContent = hintOf(k);
    });
    if (isOnMachine) drawPlot(isTested(answer) ? headline(answer) : NaN);
    else byId("plot").replaceChildren();
}

function roundTicks(low, high) {
    const rough = (high - low) / 4;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].map((m) => m * power).find((size) => size >= 0.75 * rough);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

// The headline value over one column's range; NaN where that was not tested.
function curveOver(k, low, high, count) {
    return Array.from({ length: count + 1 }, (_, i) => {
        const x = unscale(model.columns[k], low + ((high - low) * i) / count);
        const answer = predict(model, values.map((value, j) => (j === k ? x : value)));
        return [x, isTested(answer) ? headline(answer) : NaN];
    });
}

function drawPlot(current) {
    const isNumber = (column, k) => k !== model.target && column.categories.length === 0;
    let k = model.columns.findIndex((column, j) => isNumber(column, j) && /^(depth|thickness)$/.test(column.role));
    k = k >= 0 ? k : model.columns.findIndex(isNumber);
    const tested = k < 0 ? [] : curveOver(k, 0, 1, 40).filter(([, y]) => !Number.isNaN(y));
    byId("plot").replaceChildren();
    if (tested.length === 0) return;
    const ends = [tested[0], tested[tested.length - 1]].map(([x], i) => clamp01(scale(model.columns[k], x) + (i - 0.5) / 20));
    const [across, up] = [shownUnit(k), shownUnit(model.target)];
    const points = curveOver(k, ...ends, 60).map(([x, y]) => [x * across.factor, y * up.factor]);
    const [left, right] = [points[0][0], points[60][0]];
    const top = 1.05 * Math.max(...points.map(([, y]) => y).filter((y) => y > 0), 1e-9);
    const px = (x) => 66 + (354 * (x - left)) / (right - left);
    const py = (y) => 240 - (230 * y) / top;
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    const add = (tag, attributes, text = "") => {
        const made = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
        Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
        made.textContent = text;
    };
    svg.setAttribute("viewBox", "0 0 440 290");
    for (const x of roundTicks(left, right)) {
        add("path", { class: "grid", d: `M${px(x)} 10V240` });
        add("text", { x: px(x), y: 258, "text-anchor": "middle" }, show(x, 6));
    }
    for (const y of roundTicks(0, top)) {
        add("path", { class: "grid", d: `M66 ${py(y)}H420` });
        add("text", { x: 60, y: py(y) + 5, "text-anchor": "end" }, show(y, 6));
    }
    add("path", { class: "frame", d: "M66 10V240H420" });
    add("text", { x: 243, y: 282, "text-anchor": "middle" }, `${spoken(model.columns[k])} ${across.symbol && `[${across.symbol}]`}`);
    add("text", { x: -125, y: 14, "text-anchor": "middle", transform: "rotate(-90)" },
        `${byId("answer-name").textContent.toLowerCase()} ${up.symbol && `[${up.symbol}]`}`);
    const path = points.map(([x, y], i) => (y >= 0 ? `${points[i - 1]?.[1] >= 0 ? "L" : "M"}${px(x)} ${py(y)}` : ""));
    add("path", { class: "line", stroke: "#0072b2", d: path.join("") });
    if (current >= 0) add("circle", { cx: px(values[k] * across.factor), cy: py(current * up.factor), r: 6, fill: "#d55e00" });
    byId("plot").append(svg);
}

// What the machine offers nearest to a value.
function nearestOffer(k, value) {
    const offer = setup.offers[k];
    if (offer === undefined) return value;
    if (offer.isRange) return Math.min(Math.max(value, offer.values[0]), offer.values[1]);
    return offer.values.reduce((best, next) => (Math.abs(next - value) < Math.abs(best - value) ? next : best));
}

// The middle of a box of records, as near as the machine gets to it, with the measured value that
// the model expects there.
function valuesInBox(box) {
    let input = box * (model.columns.length - 1);
    const isCategory = (k) => model.columns[k].categories.length > 0;
    const chosen = model.columns.map((column, k) => {
        const [low = 0, high = 255] = k === model.measured ? [] : model.boxes.subarray(2 * input++);
        const middle = unscale(column, (low + high) / 510).toPrecision(column.max < 2 * column.min ? 3 : 2);
        return nearestOffer(k, isCategory(k) ? low : setup.units[k].usual || Number(middle));
    });
    const scaled = chosen.map((value, k) => (isCategory(k) ? value : scale(model.columns[k], value)));
    const expected = unscale(model.columns[model.measured], evaluate(model, locate(model, scaled), ESTIMATE));
    chosen[model.measured] = nearestOffer(model.measured, Number(expected.toPrecision(SHOP_DIGITS)));
    return chosen;
}

function startingValues() {
    const boxes = model.boxes.length / (2 * (model.columns.length - 1));
    const tried = Array.from({ length: Math.max(boxes, 1) }, (_, box) => valuesInBox(box));
    return tried.find((question) => isTested(predict(model, question))) ?? tried[0];
}

function start() {
    model = readModel(Uint8Array.from(setup.model.match(/../g), (pair) => parseInt(pair, 16)));
    system = systemOf(model.columns[model.target]);
    values = startingValues();
    quality = setup.quality && (qualityLevels().find((level) => level === setup.usualQuality) ?? qualityLevels()[0]);
    model.columns.forEach((column, k) => {
        const usual = column.categories.indexOf(`Q${setup.usualQuality}`);
        if (usual >= 0 && column.name === "quality") values[k] = usual;
    });
    byId("job").addEventListener("submit", (event) => event.preventDefault());
    for (const radio of document.getElementsByName("units")) {
        radio.checked = radio.value === system;
        radio.addEventListener("change", () => {
            system = radio.value;
            buildFields();
            refresh();
        });
    }
    // A page may stay open beyond its model's last day.
    document.addEventListener("visibilitychange", refresh);
    buildFields();
    refresh();
}

try {
    start();
} catch (failure) {
    byId("warning").textContent = `This page cannot be used: ${failure.message}.`;
    byId("warning").hidden = false;
}
