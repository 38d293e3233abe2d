/** A small program whose two units include one header, and the lines that make that header faulty. */

export const HEADER = "util.h";

export function header(...lines) {
  return { [HEADER]: ["#pragma once", ...lines, ""].join("\n") };
}

export const PROJECT = {
  "CMakeLists.txt": "project(app CXX)\nset(CMAKE_CXX_STANDARD 17)\nadd_executable(app main.cpp other.cpp)\n",
  "main.cpp": '#include "util.h"\nint other();\nint main() { return other(); }\n',
  "other.cpp": '#include "util.h"\nint other() { return 0; }\n',
  "README.md": "A project.\n",
  ...header(),
};

export const error = (name) => `int ${name}() { return 1; }`;
export const mended = (name) => `inline ${error(name)}`;
export const warning = (name) => `static ${error(name)}`;
export const notice = (name) => `static inline ${error(name)}`;

export function numbered(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function settings(text) {
  return { ".github/odr.yml": text };
}

/** The lines between a comment's suggestion fences. */
export function suggestionIn(comment) {
  return /^(`{3,})suggestion\n([^]*?)\n\1$/m.exec(comment.body)?.[2];
}
