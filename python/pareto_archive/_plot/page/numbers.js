// Numbers as people write them. The ticks follow `numbers.py`, and serve only after a zoom.

const MOST_TICK_LETTERS = 60;
const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);
const clamped = (value, low, high) => Math.max(low, Math.min(high, value));

function withPower(value, digits, keepsZeros) {
  const [start, end] = value.toExponential(digits - 1).split("e");
  const factor = keepsZeros ? start : Number(start),
    power = Number(end);
  const raised = [...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
  return power ? `${factor}×10${raised}` : String(factor);
}

/** All in one notation, with powers of ten only where zeros would be too many to count. */
function written(values, digits = 14, keepsZeros = false) {
  const sizes = values.some(Boolean) ? values.filter(Boolean).map(Math.abs) : [1];
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  let texts = values.map((value) => {
    const isWhole = 10 ** digits <= Math.abs(value) && Math.abs(value) < 1e15;
    const rounding = isWhole
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: digits, minimumSignificantDigits: keepsZeros ? digits : 1 };
    return (value + 0).toLocaleString("en-US", { useGrouping: most >= 10000, ...rounding });
  });
  if (most >= 1e9 || most < 1e-4 || least < 1e-6) {
    let raised = values.map((value) => withPower(value, digits, keepsZeros));
    if (raised.every((text) => /^(0$|1$|1×)/.test(text)))
      raised = raised.map((text) => text.replace(/^1×/, ""));
    if (longest(raised) <= longest(texts)) texts = raised;
  }
  return texts.map((text) => text.replace("-", "−"));
}

/** The significant digits that show a few of those in which the values of a range differ. */
function digitsFor(low, high, few) {
  const shared = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  return clamped(few + (Number.isFinite(shared) ? shared : 0), few, 17);
}

function roundValues(low, high, most) {
  const least = (high - low) / most,
    power = Math.floor(Math.log10(least));
  const factor = [1, 2, 5].find((each) => Number(`${each}e${power}`) >= least) ?? 10;
  const first = Math.floor(low / Number(`${factor}e${power}`));
  return Array.from({ length: most + 3 }, (_, n) =>
    Number(`${(first + n) * factor}e${power}`),
  ).filter((value) => low <= value && value <= high);
}

function roundPowers(from, to, most) {
  const [low, high] = [Math.max(from, -307), Math.min(to, 307)];
  if (high - low < 1) return roundValues(10 ** low, 10 ** high, most).filter((value) => value > 0);
  const step = Math.ceil((high - low) / most),
    values = [];
  for (let power = Math.floor(low / step) * step; power <= high; power += step) {
    values.push(
      ...(high - low < most / 3 ? [1, 2, 5] : [1]).map((factor) => Number(`${factor}e${power}`)),
    );
  }
  return values.filter((value) => low <= Math.log10(value) && Math.log10(value) <= high);
}

/** The place and the label of each tick. On a logarithmic axis, places are logarithms. */
function ticks(low, high, isLog) {
  let values, labels;
  for (const most of [8, 5, 3]) {
    values = (isLog ? roundPowers : roundValues)(low, high, most);
    labels = written(values);
    if (labels.join("").length + 2 * labels.length <= MOST_TICK_LETTERS) break;
  }
  return values.map((value, n) => [isLog ? Math.log10(value) : value, labels[n]]);
}
