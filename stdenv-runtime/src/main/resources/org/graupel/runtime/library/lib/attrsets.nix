# Functions on attribute sets.
lib:
let
  inherit (builtins) all concatMap filter foldl' head tail;
in
rec {
  inherit (builtins)
    attrNames attrValues catAttrs getAttr hasAttr intersectAttrs isAttrs listToAttrs mapAttrs removeAttrs
    zipAttrsWith;

  nameValuePair = name: value: { inherit name value; };
  optionalAttrs = condition: set: if condition then set else { };
  attrVals = names: set: map (name: set.${name}) names;
  getAttrs = names: set: genAttrs names (name: set.${name});
  genAttrs = names: f: genAttrs' names (name: nameValuePair name (f name));
  genAttrs' = items: f: listToAttrs (map f items);
  mapAttrsToList = f: set: attrValues (mapAttrs f set);
  attrsToList = mapAttrsToList nameValuePair;
  mapAttrs' = f: set: listToAttrs (mapAttrsToList f set);
  concatMapAttrs = f: set: mergeAttrsList (mapAttrsToList f set);
  mergeAttrsList = zipAttrsWith (_: lib.last);
  filterAttrs = keep: set: removeAttrs set (filter (name: !keep name set.${name}) (attrNames set));
  foldlAttrs = f: start: set: foldl' (result: name: f result name set.${name}) start (attrNames set);
  foldAttrs = f: start: zipAttrsWith (_: lib.foldr f start);
  zipAttrs = zipAttrsWith (_: values: values);
  zipAttrsWithNames = names: f: sets: genAttrs names (name: f name (catAttrs name sets));
  overrideExisting = old: new: old // intersectAttrs old new;
  unionOfDisjoint =
    a: b: a // b // mapAttrs (name: _: throw "unionOfDisjoint: both sets have '${name}'") (intersectAttrs a b);

  cartesianProduct = foldlAttrs (
    partial: name: choices: concatMap (set: map (choice: set // { ${name} = choice; }) choices) partial
  ) [ { } ];
  mapCartesianProduct = f: choices: map f (cartesianProduct choices);

  attrByPath =
    path: default: set:
    if path == [ ] then set else if set ? ${head path} then attrByPath (tail path) default set.${head path} else default;
  hasAttrByPath = path: set: path == [ ] || set ? ${head path} && hasAttrByPath (tail path) set.${head path};
  getAttrFromPath = path: attrByPath path (abort "cannot find attribute '${showAttrPath path}'");
  setAttrByPath = path: value: lib.foldr (name: inner: { ${name} = inner; }) value path;
  longestValidPathPrefix =
    path: set:
    if path != [ ] && set ? ${head path} then [ (head path) ] ++ longestValidPathPrefix (tail path) set.${head path} else [ ];
  showAttrPath =
    path: if path == [ ] then "<root attribute path>" else lib.concatMapStringsSep "." lib.strings.escapeNixIdentifier path;

  filterAttrsRecursive =
    keep: set: mapAttrs (_: value: if isAttrs value then filterAttrsRecursive keep value else value) (filterAttrs keep set);
  mapAttrsRecursive = mapAttrsRecursiveCond (_: true);
  mapAttrsRecursiveCond =
    enter: f:
    let
      visit = path: mapAttrs (name: value: (if isAttrs value && enter value then visit else f) (path ++ [ name ]) value);
    in
    visit [ ];
  collect =
    wanted: value:
    if wanted value then [ value ] else if isAttrs value then concatMap (collect wanted) (attrValues value) else [ ];

  recursiveUpdate = recursiveUpdateUntil (_: a: b: !(isAttrs a && isAttrs b));
  recursiveUpdateUntil =
    stop:
    let
      merge =
        above: old: new:
        old
        // mapAttrs (
          name: value:
          let
            path = above ++ [ name ];
          in
          if old ? ${name} && !stop path old.${name} value then merge path old.${name} value else value
        ) new;
    in
    merge [ ];

  matchAttrs =
    pattern: set:
    all (
      name:
      set ? ${name}
      && (if isAttrs pattern.${name} then isAttrs set.${name} && matchAttrs pattern.${name} set.${name} else pattern.${name} == set.${name})
    ) (attrNames pattern);

  isDerivation = value: value.type or null == "derivation";
  recurseIntoAttrs = set: set // { recurseForDerivations = true; };
  dontRecurseIntoAttrs = set: set // { recurseForDerivations = false; };

  getFirstOutput =
    names: package:
    let
      present = filter (name: package ? ${name}) names;
    in
    if package.outputSpecified or false || present == [ ] then package else package.${head present};
  getOutput = name: getFirstOutput [ name "out" ];
  getBin = getOutput "bin";
  getDev = getOutput "dev";
  getLib = getOutput "lib";
  getMan = getOutput "man";
  getInclude = getFirstOutput [ "include" "dev" "out" ];
  getStatic = getFirstOutput [ "static" "lib" "out" ];
  chooseDevOutputs = map getDev;
}
