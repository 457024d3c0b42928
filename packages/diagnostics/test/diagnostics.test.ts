import { DiagnosticError, fail, failOnErrors, formatDiagnostic } from "@ub/diagnostics";
import { refusal } from "@ub/testing";
import { describe, expect, test, vi } from "vitest";

const warning = { code: "odd", severity: "warning", message: "it is odd" };
const error = { code: "bad", severity: "error", message: "it is bad", fix: "mend it" };

describe("formatDiagnostic", () => {
  test.each([
    [undefined, ""],
    [{ file: "a.dts" }, "a.dts: "],
    [{ file: "a.dts", line: 3, column: 7 }, "a.dts:3:7: "],
    [{ line: 3 }, "line 3: "],
    [{ file: "a.dtb", offset: 0, node: "/soc" }, "a.dtb: offset 0x0: /soc: "],
    [{ node: "/soc", property: "reg" }, "/soc: reg: "],
  ])("names the place %j", (place, prefix) => {
    expect(formatDiagnostic({ ...error, place })).toBe(`${prefix}error: it is bad; mend it [bad]`);
  });

  test("points at the column, through tabs", () => {
    const place = { file: "a.dts", line: 1, column: 6, lineText: "\tv = ?;" };
    expect(formatDiagnostic({ ...warning, place }).split("\n")).toEqual([
      "a.dts:1:6: warning: it is odd [odd]",
      "  \tv = ?;",
      "  \t    ^",
    ]);
  });

  test("shows the part of a long line that has the problem", () => {
    const place = { line: 1, column: 5001, lineText: `${"a".repeat(5000)}?${"b".repeat(5000)}` };
    const [, shown, caret] = formatDiagnostic({ ...error, place }).split("\n");
    expect(shown.length).toBeLessThan(130);
    expect(shown[caret.indexOf("^")]).toBe("?");
  });

  test("shows a line without a caret when there is no column", () => {
    expect(formatDiagnostic({ ...warning, place: { line: 2, lineText: "text" } })).toBe(
      "line 2: warning: it is odd [odd]\n  text",
    );
  });

  test("keeps the input's control characters from the terminal", () => {
    const text = formatDiagnostic({ ...warning, place: { node: "/a\nb" }, message: "\x1b[2J" });
    expect(text).toBe("/a\\x0ab: warning: \\x1b[2J [odd]");
  });

  test("colours the severity on request", () => {
    expect(formatDiagnostic(warning, { color: true })).toBe(
      "\x1b[1;33mwarning\x1b[0m: it is odd [odd]",
    );
  });
});

describe("DiagnosticError", () => {
  test("fail throws one error", () => {
    expect(refusal(() => fail({ code: "bad", message: "it is bad", fix: "mend it" }))).toEqual([
      error,
    ]);
  });

  test("failOnErrors throws everything, and only if there is an error", () => {
    expect(() => failOnErrors([warning])).not.toThrow();
    expect(refusal(() => failOnErrors([warning, error]))).toEqual([warning, error]);
  });

  test("its message lists the problems", () => {
    expect(new DiagnosticError([warning, error]).message).toBe(
      "warning: it is odd [odd]\nerror: it is bad; mend it [bad]",
    );
  });

  test("instanceof holds across two copies of the package, and for nothing else", async () => {
    vi.resetModules();
    const copy = await import("@ub/diagnostics");
    expect(copy.DiagnosticError).not.toBe(DiagnosticError);
    expect(new copy.DiagnosticError([error])).toBeInstanceOf(DiagnosticError);
    for (const other of [new Error("x"), null, "text"]) {
      expect(other instanceof DiagnosticError).toBe(false);
    }
  });
});

test("direction marks are spelled out", () => {
  const text = formatDiagnostic({ code: "c", severity: "note", message: "a\u202eb" });
  expect(text).toBe("note: a\\u202eb [c]");
});

test("a JavaScript caller gets what was meant, or the name of the wrong argument", () => {
  const one = { code: "c", severity: "error", message: "m" };
  expect(new DiagnosticError(one).diagnostics).toEqual([one]);
  expect(() => failOnErrors(new Set([one]))).toThrow(DiagnosticError);
  expect([one].map(formatDiagnostic)).toEqual(["error: m [c]"]);

  expect(() => fail("oops")).toThrow(/^problem must be/);
  expect(() => new DiagnosticError("oops")).toThrow(/^diagnostics must be/);
  expect(() => failOnErrors([{ ...one, severity: "fatal" }])).toThrow("diagnostics[0].severity");
  expect(() => formatDiagnostic({ ...one, place: "a.dts" })).toThrow("diagnostic.place must");
  expect(() => formatDiagnostic({ ...one, place: { offset: "16" } })).toThrow("place.offset");
  expect(() => formatDiagnostic(one, true)).toThrow(/^options must be/);
  expect(() => formatDiagnostic(one, { color: "false" })).toThrow("options.color");
});
