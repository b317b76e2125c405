# Copies a folder to the store without some of its files. Filters stack without a copy in between.
lib:
let
  unwrap = src: if src ? _isLibCleanSourceWith then src else { origSrc = src; filter = _: _: true; name = "source"; };
in
rec {
  cleanSourceWith =
    { src, filter ? _: _: true, name ? null }:
    let
      inner = unwrap src;
      source = {
        _isLibCleanSourceWith = true;
        inherit (inner) origSrc;
        name = lib.defaultTo inner.name name;
        filter = path: type: filter path type && inner.filter path type;
        outPath = builtins.path { inherit (source) name filter; path = source.origSrc; };
      };
    in
    source;

  # Leaves out version control, editors' backups, object files and links to build results.
  cleanSourceFilter =
    path: type:
    let
      named = pattern: builtins.match pattern (baseNameOf path) != null;
    in
    !(
      named "\\.git|.*~|\\.(.*\\.)?sw[a-z]|.*\\.s?o"
      || type == "directory" && named "\\.svn|CVS|\\.hg|\\.jj|\\.pijul|_darcs"
      || type == "symlink" && named "result.*"
      || type == "unknown"
    );
  cleanSource = src: cleanSourceWith { inherit src; filter = cleanSourceFilter; };

  sourceByRegex =
    src: patterns:
    cleanSourceWith {
      inherit src;
      filter =
        path: _:
        builtins.any (pattern: builtins.match pattern (lib.removePrefix "${toString (unwrap src).origSrc}/" path) != null) patterns;
    };

  sourceFilesBySuffices =
    src: suffixes:
    cleanSourceWith {
      inherit src;
      filter = path: type: type == "directory" || builtins.any (suffix: lib.hasSuffix suffix (baseNameOf path)) suffixes;
    };
}
