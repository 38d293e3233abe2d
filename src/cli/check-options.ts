/** What to check. The names are public: they are the package's API, and match the flags of `odr-guard check`. */
export interface CheckOptions {
  /** A project, a part of one, or a bare repository. Default: the current folder. */
  path?: string;
  /** Report only what is new since the merge base with this revision. */
  base?: string;
  /** Read this revision instead of the working tree. */
  head?: string;
  /** Read the index, and report what is new since `base` or else HEAD. */
  staged?: boolean;
  /** A settings file to read instead of `.github/odr.yml`. */
  config?: string;
  /** A compile_commands.json, or the folder that holds it. */
  compileCommands?: string;
  /** False: neither read nor write a cache. */
  cache?: boolean;
  /** Default: `odr-guard` in the user's cache folder. */
  cacheDir?: string;
  /** Apply the safe fixes to the working tree, then report what is left. */
  fix?: boolean;
}
