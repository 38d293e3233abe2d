/** Reads template heads. */
import { find, listItems } from "./extents.js";
import type { TemplateHead, TemplateParameter } from "./records.js";
import type { Statement } from "./statement.js";
import type { Range, TokenStream } from "./stream.js";

export function readTemplateHeads(stream: TokenStream, { templates }: Statement): TemplateHead[] | undefined {
  if (templates.length === 0) return undefined;
  return templates.map(({ parameters, constraint }) => ({
    parameters: listItems(stream, parameters).map((item) => readParameter(stream, item)),
    constraint: constraint && stream.texts(constraint.from, constraint.to),
  }));
}

function readParameter(stream: TokenStream, { from, to }: Range): TemplateParameter {
  let end = find(stream, "=", from, to);
  const before = stream.text(end - 2);
  const isTypeAlone = end - from < 2 || before === "::" || (before === "const" && end - from === 2);
  const name = stream.isName(end - 1) && !isTypeAlone ? stream.text(--end) : undefined;
  const pack = end > from && stream.text(end - 1) === "..." ? [stream.text(--end)] : [];
  const first = stream.text(from);
  if (first === "template") return { name, form: [first, ...pack] };
  if (first === "typename" && end === from + 1) return { name, form: ["class", ...pack] };
  return { name, form: [...stream.texts(from, end), ...pack] };
}
