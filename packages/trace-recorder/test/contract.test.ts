import { run } from "@ub/testing";
import { recorderPaths } from "@ub/trace-recorder/node";
import { expect, test } from "vitest";
import { fixture, SANITIZED, SANITIZER_ENV, sharedProgram } from "./compile";

const program = sharedProgram([...SANITIZED, fixture("contract.c"), recorderPaths.source]);

test.for([
  ["every request says when there is no trace", "not_started"],
  ["a bad configuration is refused, and the running trace stays", "bad_config"],
  ["a hand-over takes the same buffer or a separate one, but no overlap", "overlap"],
  ["an entry is not recorded without room for its exit", "spare_bytes"],
  ["the text includes its first byte and not its end", "text_edges"],
  ["the filter and the link address follow a relocation", "relocation"],
  ["an output of any size gets whole lists and the size needed", "output_sizes"],
  ["an interrupt inside the recorder may read the trace but not change it", "busy"],
])("%s", ([, name]) => {
  expect(run(program, [name!], { env: SANITIZER_ENV })).toMatchObject({ stderr: "", status: 0 });
});
