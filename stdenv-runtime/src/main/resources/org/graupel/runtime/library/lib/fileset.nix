# Sets of local files.
#
# A set has a `base` folder, outside of which it holds nothing (null if it is empty), and a test `holds PATH TYPE`.
# For a folder the test gives true (all of it), false (none of it) or null (look inside), so that no folder
# is read needlessly.
lib:
let
  inherit (builtins) readFileType;

  make = base: holds: { _type = "fileset"; inherit base holds; };
  within = folder: path: folder == path || lib.hasPrefix (lib.removeSuffix "/" (toString folder) + "/") (toString path);
  commonFolder = a: b: if within a b then a else commonFolder (dirOf a) b;

  not = answer: if answer == null then null else !answer;
  both = a: b: if a == false || b == false then false else if a == null || b == null then null else true;

  fromPath =
    root:
    make (if readFileType root == "directory" then root else dirOf root) (
      path: type: if within root path then true else if type == "directory" && within path root then null else false
    );

  requirePath =
    function: value:
    if !builtins.isPath value then
      throw (
        "lib.fileset.${function}: expected a path or a file set, but got a value of type ${builtins.typeOf value}"
        + lib.optionalString (value ? _isLibCleanSourceWith) "; convert it with lib.fileset.fromSource"
      )
    else if !builtins.pathExists value then
      throw "lib.fileset.${function}: ${toString value} does not exist; lib.fileset.maybeMissing allows for that"
    else
      value;

  coerce = function: value: if value._type or null == "fileset" then value else fromPath (requirePath function value);

  # The files under a path that pass a test, in folders that pass it too.
  select =
    function: root: test:
    let
      all = coerce function root;
    in
    make all.base (
      path: type:
      let
        inside = all.holds path type;
      in
      if inside != true then inside else if !test path type then false else if type == "directory" then null else true
    );

  filesOf =
    set:
    let
      visit =
        path: type:
        let
          answer = set.holds path type;
        in
        if answer == false then
          [ ]
        else if type != "directory" then
          [ path ]
        else if answer == true then
          lib.filesystem.listFilesRecursive path
        else
          lib.concatLists (lib.mapAttrsToList (name: visit (path + "/${name}")) (builtins.readDir path));
    in
    if set.base == null then [ ] else visit set.base "directory";
in
rec {
  empty = make null (_: _: false);
  isFileset = value: value._type or null == "fileset" || builtins.isPath value;
  maybeMissing = path: if builtins.isPath path && !builtins.pathExists path then empty else coerce "maybeMissing" path;
  toList = set: filesOf (coerce "toList" set);

  union = a: b: unions [ a b ];
  unions =
    values:
    let
      sets = builtins.filter (set: set.base != null) (map (coerce "unions") values);
    in
    if sets == [ ] then
      empty
    else
      make (lib.foldl' (folder: set: commonFolder folder set.base) (builtins.head sets).base sets) (
        path: type: not (lib.foldl' (none: set: both none (not (set.holds path type))) true sets)
      );

  intersection =
    first: second:
    let
      a = coerce "intersection" first;
      b = coerce "intersection" second;
      holds = path: type: both (a.holds path type) (b.holds path type);
    in
    if a.base == null || b.base == null then empty
    else if within a.base b.base then make b.base holds
    else if within b.base a.base then make a.base holds
    else empty;

  difference =
    first: second:
    let
      a = coerce "difference" first;
      b = coerce "difference" second;
    in
    make a.base (path: type: both (a.holds path type) (not (b.holds path type)));

  fileFilter =
    wanted: root:
    select "fileFilter" (requirePath "fileFilter" root) (
      path: type:
      let
        name = baseNameOf path;
      in
      type == "directory" || wanted { inherit name type; hasExt = extension: lib.hasSuffix ".${extension}" name; }
    );

  fromSource =
    source:
    let
      root = source.origSrc or source;
      passes = path: type: path == root || source.filter (toString path) type && passes (dirOf path) "directory";
    in
    if source ? _isLibCleanSourceWith then select "fromSource" root passes else coerce "fromSource" source;

  gitTracked = gitTrackedWith { };
  gitTrackedWith =
    { recurseSubmodules ? false }:
    root:
    let
      tracked = builtins.fetchGit { url = root; submodules = recurseSubmodules; shallow = true; };
    in
    if builtins.pathExists (requirePath "gitTracked" root + "/.git") then
      select "gitTracked" root (path: _: builtins.pathExists "${tracked}${lib.removePrefix (toString root) (toString path)}")
    else if lib.hasPrefix "${builtins.storeDir}/" (toString root) then
      fromPath root
    else
      throw "lib.fileset.gitTracked: ${toString root} is not the top of a Git work tree";

  toSource =
    { root, fileset }:
    let
      set = coerce "toSource" fileset;
      upwards = path: lib.optionals (path != root) ([ (toString path) ] ++ upwards (dirOf path));
      kept = lib.genAttrs (builtins.concatMap upwards (filesOf set)) (_: true);
    in
    if readFileType (requirePath "toSource" root) != "directory" then
      throw "lib.fileset.toSource: the root ${toString root} is not a folder"
    else if set.base != null && !within root set.base then
      throw "lib.fileset.toSource: the file set may hold files in ${toString set.base}, which is not under the root ${toString root}"
    else
      lib.cleanSourceWith { src = root; filter = path: _: kept ? ${path}; };

  trace = set: builtins.trace (lib.concatMapStringsSep "\n" toString (toList set));
  traceVal = set: trace set (coerce "traceVal" set);
}
