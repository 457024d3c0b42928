import { parseBuildConfig } from "@ub/kbuild";
import { refusal, savedForms } from "@ub/testing";
import { describe, expect, test } from "vitest";

describe("a configuration", () => {
  const text = `#\n# Generated\nCONFIG_SYS_ARCH="arm"\nCONFIG_A=y\nCONFIG_B=y\nCONFIG_S="a \\" # b"
# CONFIG_B is not set\nCONFIG_C=n\n  CONFIG_D = 0x10 # by hand\n`;

  test.each(savedForms(text))("keeps the last word on each option, saved as %s", (_, bytes) => {
    expect(Object.fromEntries(parseBuildConfig(bytes))).toEqual({
      CONFIG_SYS_ARCH: '"arm"',
      CONFIG_A: "y",
      CONFIG_S: '"a \\" # b"',
      CONFIG_D: "0x10",
    });
  });

  test.each([
    ["CONFIG_ARM=y\n", { file: ".config" }, "not a whole configuration"],
    ["", { file: ".config" }, "not a whole configuration"],
    ["\nall: build\n", { file: ".config", line: 2 }, "expected CONFIG_NAME=value"],
  ])("is refused if it is %j", (input, place, cause) => {
    expect(refusal(() => parseBuildConfig(input, { file: ".config" }))).toMatchObject([
      { code: "bad-config", place, message: expect.stringContaining(cause) },
    ]);
  });
});
