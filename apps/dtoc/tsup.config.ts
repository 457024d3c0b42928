import { command } from "../../tsup.base";
import { deferImports } from "./defer-imports";

const options = command("dtoc");

export default {
  ...options,
  minifyIdentifiers: true,
  esbuildPlugins: [deferImports, ...options.esbuildPlugins],
};
