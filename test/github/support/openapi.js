/** Checks requests against GitHub's own description of its REST API. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";
import addFormats from "ajv-formats";

const file = createRequire(import.meta.url).resolve("@octokit/openapi/generated/api.github.com.json");
const { paths, components } = JSON.parse(readFileSync(file, "utf8"));
const ajv = addFormats(new Ajv({ strict: false, validateSchema: false }));

/** The stand-in's routes that are no part of the REST API. */
const NOT_REST = new Set(["POST /graphql", "GET /archives/{ticket}"]);

/** What is wrong with a request that the stand-in has seen. Empty for a valid one. */
export function violations({ route, method, url, body }) {
  if (NOT_REST.has(route)) return [];
  const operation = route && paths[route.split(" ")[1]]?.[method.toLowerCase()];
  if (!operation) return [`${method} ${url.pathname} is no known route`];

  const parameters = (operation.parameters ?? []).map((parameter) => resolve(parameter).name);
  const schema = resolve(operation.requestBody?.content["application/json"].schema ?? {});
  const unknown = [
    ...[...url.searchParams.keys()].filter((name) => !parameters.includes(name)),
    ...Object.keys(body).filter((name) => !schema.properties?.[name]),
  ];
  const faults = unknown.map((name) => `${route} has no parameter ${name}`);
  // An installation token is asked for with an empty body, which the description allows.
  if (Object.keys(body).length === 0 && !operation.requestBody?.required) return faults;
  const validate = ajv.compile(schema);
  return validate(body) ? faults : [...faults, `${route}: ${ajv.errorsText(validate.errors)}`];
}

function resolve(node) {
  if (!node.$ref) return node;
  const [, , kind, name] = node.$ref.split("/");
  return components[kind][name];
}
