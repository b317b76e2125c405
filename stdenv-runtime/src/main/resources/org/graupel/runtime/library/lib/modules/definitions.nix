# Turns the definitions of one option into its value. A definition is { file, value }.
lib:
let
  inherit (builtins) concatMap filter;
  inherit (lib) showOption;
  inherit (lib.options) showDefs;
  kindOf = value: value._type or null;

  # Takes mkMerge and mkIf off a definition, and gives those that remain.
  active =
    loc: definition:
    let
      inherit (definition) file value;
      within = content: active loc { inherit file; value = content; };
      kind = lib.addErrorContext "while evaluating definitions from `${file}':" (kindOf value);
    in
    if kind == "merge" then
      concatMap within value.contents
    else if kind == "if" then
      if builtins.isBool value.condition then
        lib.optionals value.condition (within value.content)
      else
        throw "‘mkIf’ called with a non-Boolean condition, for the option `${showOption loc}' in `${file}'"
    else if kind == "definition" then
      [ { inherit (value) file value; } ]
    else
      [ definition ];

  # Ranks the definitions by one kind of wrapper, and takes it off.
  ranked =
    kind: usual:
    map (
      { file, value, ... }:
      if kindOf value == kind then
        { inherit (value) priority; definition = { inherit file; value = value.content; }; }
      else
        { priority = usual; definition = { inherit file value; }; }
    );
in
rec {
  mergeDefinitions =
    loc: type: definitions:
    let
      rivals = ranked "override" lib.modules.defaultOverridePriority (concatMap (active loc) definitions);
      highestPrio = builtins.foldl' (best: rival: lib.min best rival.priority) 9999 rivals;
      winners = lib.catAttrs "definition" (filter (rival: rival.priority == highestPrio) rivals);
      defsFinal = lib.catAttrs "definition" (
        lib.sortOn (entry: entry.priority) (ranked "order" lib.modules.defaultOrderPriority winners)
      );
      wrong = filter (definition: !type.check definition.value) defsFinal;
      isDefined = winners != [ ];
      mergedValue =
        if !isDefined then
          type.emptyValue.value or (throw "The option `${showOption loc}' was accessed but has no value defined. Give it one, or a default.")
        else if wrong != [ ] then
          throw "A definition for option `${showOption loc}' is not of type `${type.description}'. Definition values:${showDefs wrong}"
        else
          type.merge loc defsFinal;
    in
    {
      inherit defsFinal highestPrio isDefined mergedValue;
      optionalValue = lib.optionalAttrs isDefined { value = mergedValue; };
    };

  # A declared option, together with its value.
  evalOptionValue =
    loc: option: definitions:
    let
      all =
        lib.optional (option ? default) {
          file = builtins.head option.declarations;
          value = lib.mkOptionDefault option.default;
        }
        ++ definitions;
      merged =
        if option.readOnly or false && builtins.length all > 1 then
          throw "The option `${showOption loc}' is read-only, but it's set multiple times. Definition values:${
            showDefs (concatMap (definition: (mergeDefinitions loc option.type [ definition ]).defsFinal) all)
          }"
        else
          mergeDefinitions loc option.type all;
      deprecation = option.type.deprecationMessage or null;
    in
    lib.warnIf (deprecation != null)
      "The type `types.${option.type.name}' of option `${showOption loc}' defined in ${lib.showFiles option.declarations} is deprecated. ${deprecation}"
      option
    // {
      value = lib.addErrorContext "while evaluating the option `${showOption loc}':" (
        option.apply or lib.id merged.mergedValue
      );
      inherit (merged) highestPrio isDefined;
      definitions = lib.catAttrs "value" merged.defsFinal;
      files = lib.catAttrs "file" merged.defsFinal;
      definitionsWithLocations = merged.defsFinal;
      __toString = _: showOption loc;
    };

  # Moves the wrappers of a set onto each of its attributes, and gives a list of plain sets. No
  # condition is evaluated, so one may depend on the configuration that it helps to define.
  pushDownProperties =
    value:
    let
      kind = kindOf value;
      rewrap = set: if builtins.isAttrs set then builtins.mapAttrs (_: content: value // { inherit content; }) set else set;
    in
    if kind == "merge" then
      concatMap pushDownProperties value.contents
    else if kind == "if" || kind == "override" then
      map rewrap (pushDownProperties value.content)
    else
      [ value ];
}
