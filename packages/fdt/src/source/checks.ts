import type { Place } from "@ub/diagnostics";
import { joinNames } from "../tree/node";
import { splitStrings } from "../tree/values";
import { type DraftNode, type DraftProperty, deleteProperty, type Label } from "./draft";
import { isNodeName, isPropertyName } from "./names";
import type { Problems } from "./problems";

/** Finds what makes a merged tree invalid, apart from its references and phandles. */
export function checkNodes(nodes: readonly DraftNode[], problems: Problems): void {
  const labels = new Map<string, Label>();
  const checkLabel = (label: Label) => {
    if (label.deleted) return;
    const first = labels.get(label.name);
    if (first) reportRepeatedLabel(label, first, problems);
    else labels.set(label.name, label);
  };
  const checkProperty = (property: DraftProperty) => {
    if (property.deleted) return;
    if (!isPropertyName(property.name)) {
      reportBadName(property, "a property's name has no '@'", problems);
    }
    if (property.labels.length > 0) property.labels.forEach(checkLabel);
    if (property.value.labels.length > 0) property.value.labels.forEach(checkLabel);
  };

  for (const node of nodes) {
    if (node.parent && !isNodeName(node.name)) {
      reportBadName(node, "a node's name has no '#', '*' or '?', and one '@' at most", problems);
    }
    node.labels.forEach(checkLabel);
    node.properties.all.forEach(checkProperty);
    if (node.properties.hasRepeats() || node.children.hasRepeats()) reportRepeats(node, problems);
    dropNameProperty(node, problems);
  }
}

interface Named {
  readonly name: string;
  readonly place: Place | undefined;
}

function reportRepeats(node: DraftNode, problems: Problems): void {
  const report = (repeat: Named, first: Named) =>
    problems.error({
      code: "duplicate-name",
      place: { ...repeat.place, node: joinNames(node) },
      message: `'${repeat.name}' is already defined in this node, at ${describe(first.place)}`,
      fix: "join the two, or move this one to a later block, where it is merged",
    });
  for (const members of [node.properties, node.children]) {
    const seen = new Map<string, Named>();
    for (const member of members.all) {
      const first = seen.get(member.name);
      // As in dtc, a child clashes even with a /delete-node/ that follows it in its block.
      if (first && (!member.deleted || members === node.children)) report(member, first);
      else if (!member.deleted) seen.set(member.name, member);
    }
  }
}

/** Open Firmware's `name` property repeats the node's name, so a blob leaves it out. */
function dropNameProperty(node: DraftNode, problems: Problems): void {
  const property = node.properties.get("name");
  if (!property) return;
  const [baseName] = node.name.split("@");
  const strings = splitStrings(property.value.bytes);
  if (strings?.length !== 1 || strings[0] !== baseName) {
    problems.error({
      code: "bad-name",
      place: { ...property.place, node: joinNames(node) },
      message: `the property 'name' can only repeat the node's name, "${baseName}"`,
      fix: "remove it, or call it 'label'",
    });
  }
  deleteProperty(property);
}

function reportBadName({ name, place }: Named, rule: string, problems: Problems): void {
  problems.error({
    code: "bad-name",
    place: { ...place },
    message: `'${name}' cannot be a name: ${rule}`,
    fix: "rename it",
  });
}

function reportRepeatedLabel(label: Label, first: Label, problems: Problems): void {
  problems.error({
    code: "duplicate-label",
    place: label.place,
    message: `the label '${label.name}' is also used at ${describe(first.place)}`,
    fix: `rename one, or write '&${label.name} { ... };' to add to a node`,
  });
}

function describe({ file, line }: Place = {}): string {
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}
