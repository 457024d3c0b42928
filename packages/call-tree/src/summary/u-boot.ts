/** What a summary knows of U-Boot's code. Functions go by the names in its source. */
export const U_BOOT = {
  /** Each call that these make is an initcall. */
  initcallRunner: /^initcall_run_(f|r|f_r|list)$/ as RegExp,
  /** A trace that has these as outermost calls began inside a runner. */
  initcall: /^init[fr]_/ as RegExp,
  /** These lead to the runners. */
  phase: /^board_init_(f|r|f_r)$/ as RegExp,
  /** Each call that these make is a command. */
  commandRunner: /^cmd_(call|(always|never|discard)_repeatable)$/ as RegExp,
  probe: "device_probe",
  /** All that it calls for a device that is active already. */
  activeCheck: "dev_get_flags",
  /** `device_probe` calls the driver's own probe between these two. */
  beforeProbe: "uclass_pre_probe_device",
  afterProbe: "uclass_post_probe_device",
  /** It has the driver read the devicetree. */
  toPlat: /^device_(of_to_plat|ofdata_to_platdata)$/ as RegExp,
  /** What else those functions call, that is not the driver's. */
  core: /^(dev|device|uclass|ofnode|event|_?log)_|^(_log|clk_set_defaults|pinctrl_select_state|printf|errno_str|alloc_priv|calloc|free|__assert_fail|power_domain_(get|on))$|_child_(pre|post)_probe$/ as RegExp,
} as const;
