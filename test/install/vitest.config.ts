import { defineConfig } from "vitest/config";
import base from "../../vitest.config.ts";

// These tests fetch packages and build the project again, so `npm test` leaves them out.
export default defineConfig({
  ...base,
  test: {
    env: base.test.env,
    include: ["test/install/*.test.ts"],
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
