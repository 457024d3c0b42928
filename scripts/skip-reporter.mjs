/** A vitest reporter that says why tests were skipped, where the default one only counts them. */
export const skipReporter = {
  onTestRunEnd(modules) {
    const counts = new Map();
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      const { note } = test.result();
      if (note) counts.set(note, (counts.get(note) ?? 0) + 1);
    }
    if (counts.size === 0) return;
    console.log("\nSkipped, for want of an outside program (see .ci/debian-packages):");
    for (const [note, count] of counts) console.log(`${String(count).padStart(5)}  ${note}`);
  },
};
