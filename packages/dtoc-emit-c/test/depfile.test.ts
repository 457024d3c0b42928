import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { formatDepfile } from "@ub/dtoc-emit-c";
import { needs, run, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

test("each input is listed once, and has an empty rule", () => {
  expect(formatDepfile(["a.c", "a.h"], ["x.c", "y.c", "x.c"])).toBe(
    "a.c a.h: \\\n  x.c \\\n  y.c\n\nx.c :\ny.c :\n",
  );
});

const NAMES = [..." #$:%|*?[]=;\\\t&('é"].map((character) => `a${character}b.c`);

test.for([...NAMES, "$(error x).c", "a\\ b.c"])(
  "make follows an input called %j",
  (name, context) => {
    needs(context, "make");
    const folder = scratchFolder({
      [name]: "",
      "the out.c": "",
      "out.d": formatDepfile(["the out.c"], [name]),
      Makefile: "the\\ out.c:\n\ttrue\ninclude out.d\n",
    });
    // With -q, make exits with 0 if nothing is to be done, 1 if something is, and 2 on an error.
    const question = () => run("make", ["-q"], { cwd: folder }).status;
    const touch = (file: string, seconds: number) =>
      utimesSync(join(folder, file), seconds, seconds);
    touch("the out.c", 2000);
    touch(name, 1000);
    expect(question()).toBe(0);
    touch(name, 3000);
    expect(question()).toBe(1);
    rmSync(join(folder, name));
    expect(question()).toBe(1);
  },
);

test("one path is not taken letter by letter", () => {
  expect(formatDepfile("dt.c", "a.dtb")).toBe(formatDepfile(["dt.c"], ["a.dtb"]));
});
