// Reads the format that fixtures/README.md describes.

const SECTION = /^(?:-- (.+?)( \(deleted\))? --|== head ==)\n/gm;
const MARKER = /[ \t]*\/\/~ (\S+)(?: ([a-z-]+))?(?: (#\S+))?/g;
const CMAKE_PREAMBLE = "cmake_minimum_required(VERSION 3.20)\nproject(sample C CXX)\n";

/** `base` and `head` map paths to texts; `base` is undefined unless the case is a change. */
export function parseCase(source) {
  const text = source.endsWith("\n") ? source : `${source}\n`;
  const sections = [...text.matchAll(SECTION)];
  const markers = [];
  const head = {};
  let base;
  for (const [position, section] of sections.entries()) {
    const [heading, path, deleted] = section;
    const body = text.slice(section.index + heading.length, sections[position + 1]?.index);
    if (!path) base = { ...head };
    else if (deleted) delete head[path];
    else {
      const preamble = path === "CMakeLists.txt" && !/project\s*\(/i.test(body) ? CMAKE_PREAMBLE : "";
      head[path] = preamble + body.replace(MARKER, "");
      markers.push(...markersIn(path, body));
    }
  }
  const tolerated = new Set(markers.filter(({ severity }) => severity === "maybe").map(({ place }) => place));
  return { base, head, expected: expectations(markers), tolerated };
}

function markersIn(path, body) {
  return body.split("\n").flatMap((line, at) =>
    [...line.matchAll(MARKER)].map(([, severity, rule, tag]) => ({
      severity,
      rule,
      tag,
      place: `${path}:${at + 1}`,
    })),
  );
}

function expectations(markers) {
  const byFinding = new Map();
  for (const { severity, rule, tag, place } of markers.filter((marker) => marker.rule)) {
    const id = `${rule} ${tag ?? place}`;
    const places = [...(byFinding.get(id)?.places ?? []), place];
    byFinding.set(id, { rule, severities: severity.split("|"), places });
  }
  return [...byFinding.values()];
}
