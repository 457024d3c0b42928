import { command } from "../../tsup.base";

export default command("ubphase");
