import { fileURLToPath } from "node:url";
import { writeFtrace } from "@ub/ftrace-writer";
import { needs, runOk, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { manyCalls, traceOf } from "../../trace-format/test/fixture";

const KSHARK_LIST = fileURLToPath(new URL("kshark-list.c", import.meta.url));

// Several pages, and a gap that takes a record of its own.
const trace = traceOf(`${manyCalls(500)} +b@5000000 -b@5000007`);

describe.for(["function", "funcgraph"] as const)("%s", (format) => {
  const folder = () =>
    scratchFolder({ "trace.dat": Buffer.concat([...writeFtrace(trace, { format })]) });

  test.for(["6", "7"])("trace-cmd converts it to version %s", (version, context) => {
    needs(context, "trace-cmd");
    const cwd = folder();
    const traceCmd = (line: string) => runOk("trace-cmd", line.split(" "), { cwd }).stdout;
    traceCmd(`convert -i trace.dat -o new.dat --file-version ${version}`);
    const report = traceCmd("report -R new.dat");
    expect(report.match(/u-boot-1 /g)).toHaveLength(1002);
    expect(report).toBe(traceCmd("report -R trace.dat"));
  });

  test("KernelShark's library loads each record, with its time, task and name", (context) => {
    needs(context, "gcc", "/usr/include/kernelshark/libkshark.h");
    const cwd = folder();
    runOk("gcc", [KSHARK_LIST, "-lkshark", "-o", "list"], { cwd });
    const rows = runOk(`${cwd}/list`, [], { cwd }).stdout.match(/.*u-boot-1;.*/g)!;
    expect(rows).toHaveLength(1002);
    expect(rows[1000]).toMatch(new RegExp(`\\b5000000000; u-boot-1;.*${format}.*\\bb\\b`));
  });
});
