import { command } from "../../tsup.base";

export default command("dtoc");
