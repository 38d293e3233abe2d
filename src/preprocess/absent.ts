/** What one unit may have got from the headers that it includes but that are not in the repository. */
import type { AbsentHeader, Family } from "./known/headers.js";
import type { Workspace } from "./workspace.js";

export class AbsentHeaders {
  private readonly headers = new Set<AbsentHeader>();
  private readonly families = new Set<Family>();

  constructor(private readonly workspace: Workspace) {}

  /** Returns the built-in texts that stand in for the header this time. */
  include(header: AbsentHeader): readonly string[] {
    if (this.headers.has(header) && !header.repeatable) return [];
    this.headers.add(header);
    this.suspect(header);
    return header.texts;
  }

  /** The header may have been included. */
  suspect(header: AbsentHeader): void {
    for (const family of header.families) this.families.add(family);
  }

  mayDefine(name: number): boolean {
    if (this.families.size === 0) return false;
    for (const family of this.workspace.familiesOf(name)) if (this.families.has(family)) return true;
    return false;
  }
}
