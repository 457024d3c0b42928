/** The flags of `capture`. */
export const captureFlags = {
  output: { short: "o", value: "FILE", required: true, help: "Where to save the dump" },
  serial: { value: "DEVICE", help: "The console is this serial device" },
  baud: { value: "N", help: "Its baud rate (default: 115200)" },
  tcp: { value: "HOST:PORT", help: "The console is this raw or telnet port" },
  exec: { value: "COMMAND", help: "The console is this shell command's stdin and stdout" },
  runs: { value: "N", help: "Reset the board and capture a boot, N times" },
  address: { value: "HEX", help: "Fetch the memory here, in place of U-Boot's trace" },
  size: { value: "HEX", help: "How many bytes of it" },
  ram: { value: "HEX", help: "Free RAM for twice the dump's size, if bdinfo misleads" },
  "no-zip": { help: "Print the dump as it is, though the board has zip" },
  "tftp-dir": { value: "DIR", help: "Send it with tftpput; your server stores files here" },
  "tftp-server": { value: "IP", help: "That server, if it is not the board's serverip" },
  setup: { value: "COMMAND", repeatable: true, help: "Run this on the board once it is paused" },
  "stop-keys": { value: "KEYS", help: "What stops autoboot; \\x1b is Esc and \\x03 is Ctrl-C" },
  timeout: { value: "TIME", default: "10s", help: "How long the board may stay silent" },
} as const;
