import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { cell, rowsOf } from "../src/charts/table.ts";
import { readCells, readNumber, readPath, showPath, Unreadable } from "../src/numbers.ts";
import { tableIn, withTable } from "../src/recipes/toml.ts";
import { cronOf, DAYS, inWords, timingOf, type Day } from "../src/schedules/timing.ts";

fc.configureGlobal({ seed: 1, numRuns: 200 });

const numbers = fc.double({ noNaN: true, noDefaultInfinity: true }).map((each) => each + 0);

test("a path reads back as it is shown", async () => {
  await fc.assert(
    fc.property(fc.array(fc.option(numbers)), (path) => assert.deepEqual(readPath(showPath(path)), path)),
  );
});

test("any text gives finite numbers or a refusal", async () => {
  const texts = fc.string({ unit: fc.constantFrom(..."0123456789 ,.;-e_$%\t\nQ۴") });
  await fc.assert(
    fc.property(
      texts,
      fc.constantFrom(readPath, (text: string) => readCells(text).values),
      (text, read) => {
        try {
          assert.ok(read(text).every((each) => each === null || Number.isFinite(each)));
        } catch (error) {
          assert.ok(error instanceof Unreadable);
        }
      },
    ),
  );
});

test("numbers are read as they are written in each country", () => {
  assert.deepEqual(["62,5", "۶۲٫۵", "−0,125", "1 234,5"].map(readNumber), [62.5, 62.5, -0.125, 1234.5]);
  assert.deepEqual(readPath("$60, 55,5 _ 50"), [60, 55.5, null, 50]);
  for (const text of ["1,234", "60,55", "60,55,50", "60 1,234", "1.234,5 2", "6o"]) {
    assert.throws(() => readPath(text), Unreadable, text);
  }
});

test("pasted cells keep their gaps and their periods", () => {
  assert.deepEqual(readCells("60\t\t50\r\n"), { values: [60, null, 50] });
  assert.deepEqual(readCells("2025\n2026"), { values: [2025, 2026] });
  assert.deepEqual(readCells("2025 Q4\t2026q1\n60\t55"), { values: [60, 55], start: "2025Q4" });
  assert.deepEqual(readCells("2025M12\t60\n2026M01\t55"), { values: [60, 55], start: "2025-12" });
  for (const text of ["2025Q1\t60\n2025Q3\t55", "2025Q2\t60\n2025Q1\t55", "1\t2\n3\t4", "Brent\n60", "2025\t60"]) {
    assert.throws(() => readCells(text), Unreadable, text);
  }
});

test("a timing comes back from its cron line", async () => {
  const two = (most: number) => fc.nat(most).map((each) => String(each).padStart(2, "0"));
  const time = fc.tuple(two(23), two(59)).map((parts) => parts.join(":"));
  const day = fc.oneof(fc.constant("L"), fc.integer({ min: 1, max: 28 }).map(String));
  const timings = fc.oneof(
    fc.record({
      every: fc.constant("week" as const),
      time,
      days: fc.subarray(Object.keys(DAYS) as Day[], { minLength: 1 }),
    }),
    fc.record({ every: fc.constant("month" as const), time, day }),
    fc.record({ every: fc.constant("quarter" as const), time, day, months: fc.constant("2,5,8,11" as const) }),
  );
  await fc.assert(fc.property(timings, (timing) => assert.deepEqual(timingOf(cronOf(timing)), { ...timing })));
});

test("only a cron line that plain words fit gets them", () => {
  assert.equal(inWords("0 7 * * 1-5"), "Every day from Monday to Friday at 07:00");
  assert.equal(inWords("5 18 * * 0,6"), "Every Saturday and Sunday at 18:05");
  for (const line of ["*/5 7 * * *", "0 7 1 * MON", "0 7 31 * *", "0 7 * 1 *", "0 7 * * 1#2", "0 7 1 toString *"]) {
    assert.equal(timingOf(line), undefined, line);
  }
});

const RECIPE =
  '# Top\nfrequency = "annual"\n\n[series.a]\n# Why\nseries = "x"\n\n# On b\n[series.b]\nseries = "y" # Kept\n';

test("editing one table of a recipe leaves the rest, comments too", async () => {
  const text = fc.string({ unit: "grapheme" });
  const table = fc.record({
    label: text,
    steps: fc.array(fc.record({ step: text, factor: numbers }), { maxLength: 3 }),
  });
  await fc.assert(
    fc.property(fc.constantFrom("a", "c", "ВВП.1"), table, (name, made) => {
      const edited = withTable(RECIPE, "series", name, made);
      const series = { a: { series: "x" }, b: { series: "y" }, [name]: JSON.parse(JSON.stringify(made)) };
      assert.deepEqual(tableIn(edited), { frequency: "annual", series });
      for (const comment of ["# Top", "# Why", "# On b", "# Kept"]) assert.ok(edited.includes(comment));
    }),
  );
  assert.deepEqual(tableIn(withTable('series.a.series = "x"', "series", "a", { series: "z" })), {
    series: { a: { series: "z" } },
  });
});

test("a chart's data has its panels and whiskers, and no formula", () => {
  const data = [
    { name: "a &lt; b", x: [1], y: [5], xaxis: "x2", error_y: { array: [2], arrayminus: [1] } },
    { x: [1], y: [0] },
  ];
  const rows = rowsOf({ data, layout: { annotations: [{ text: "One" }, { text: "Two" }] } });
  assert.deepEqual(rows.slice(1), [["Two", "a < b", 1, 5, 4, 7]]);
  assert.deepEqual(["=A1", -1, 'a,"b"', null].map(cell), ["'=A1", "-1", '"a,""b"""', ""]);
});
