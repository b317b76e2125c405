# Types that are made of other types.
lib:
let
  inherit (builtins) all head isAttrs mapAttrs;
  inherit (lib) mkOptionType showFiles showOption types;
  inherit (lib.modules) mergeDefinitions;
  inherit (lib.options) getFiles getValues showDefs;

  phrase = classes: types.optionDescriptionPhrase (class: builtins.elem class classes);
  mergeTypes = a: b: a.typeMerge b.functor;

  # What all types around one other have in common. `make` gives the same type around another.
  around =
    make: elemType: step: attrs:
    mkOptionType (
      {
        descriptionClass = "composite";
        getSubOptions = prefix: elemType.getSubOptions (prefix ++ step);
        inherit (elemType) getSubModules;
        substSubModules = modules: make (elemType.substSubModules modules);
        nestedTypes = { inherit elemType; };
        functor = {
          inherit (attrs) name;
          payload = { inherit elemType; };
          type = payload: make payload.elemType;
          binOp = a: b: lib.mapNullable (elemType: { inherit elemType; }) (mergeTypes a.elemType b.elemType);
        };
      }
      // attrs
    );

  byAttribute =
    definitions:
    builtins.zipAttrsWith (_: lib.id) (map ({ file, value, ... }: mapAttrs (_: value: { inherit file value; }) value) definitions);
in
rec {
  listOf =
    elemType:
    around listOf elemType [ "*" ] {
      name = "listOf";
      description = "list of ${phrase [ "noun" "composite" ] elemType}";
      check = builtins.isList;
      emptyValue.value = [ ];
      merge =
        loc: definitions:
        let
          entries = lib.imap1 (
            outer: { file, value, ... }:
            lib.imap1 (
              inner: value:
              (mergeDefinitions (loc ++ [ "[definition ${toString outer}-entry ${toString inner}]" ]) elemType [ { inherit file value; } ]).optionalValue
            ) value
          ) definitions;
        in
        getValues (builtins.concatLists entries);
    };

  nonEmptyListOf =
    elemType:
    types.addCheck (listOf elemType) (list: list != [ ]) // {
      description = "non-empty ${phrase [ "noun" ] (listOf elemType)}";
      emptyValue = { };
      substSubModules = modules: nonEmptyListOf (elemType.substSubModules modules);
    };

  # A lazy set knows its names without evaluating a value, so it cannot drop one under `mkIf false`.
  attrsWith =
    { elemType, lazy ? false, placeholder ? "name" }@options:
    around (elemType: attrsWith (options // { inherit elemType; })) elemType [ "<${placeholder}>" ] {
      functor = {
        name = "attrsWith";
        type = attrsWith;
        payload = { inherit elemType lazy placeholder; };
        binOp =
          a: b:
          let
            placeholders = lib.unique (lib.remove "name" [ a.placeholder b.placeholder ]);
          in
          if a.lazy != b.lazy || builtins.length placeholders > 1 then
            null
          else
            lib.mapNullable (elemType: a // { inherit elemType; placeholder = head (placeholders ++ [ "name" ]); }) (mergeTypes a.elemType b.elemType);
      };
      name = if lazy then "lazyAttrsOf" else "attrsOf";
      description = "${lib.optionalString lazy "lazy "}attribute set of ${phrase [ "noun" "composite" ] elemType}";
      check = isAttrs;
      emptyValue.value = { };
      merge =
        loc: definitions:
        let
          merged = mapAttrs (name: mergeDefinitions (loc ++ [ name ]) elemType) (byAttribute definitions);
        in
        mapAttrs (_: one: one.mergedValue) (if lazy then merged else lib.filterAttrs (_: one: one.isDefined) merged);
    };
  attrsOf = elemType: attrsWith { inherit elemType; };
  lazyAttrsOf = elemType: attrsWith { inherit elemType; lazy = true; };

  nullOr =
    elemType:
    around nullOr elemType [ ] {
      name = "nullOr";
      description = "null or ${phrase [ "noun" "conjunction" ] elemType}";
      descriptionClass = "conjunction";
      check = value: value == null || elemType.check value;
      emptyValue.value = null;
      merge =
        loc: definitions:
        let
          nulls = builtins.partition (definition: definition.value == null) definitions;
        in
        if nulls.wrong == [ ] then
          null
        else if nulls.right == [ ] then
          elemType.merge loc definitions
        else
          throw "The option `${showOption loc}` is defined both null and not null, in ${showFiles (getFiles definitions)}.";
    };

  unique =
    { message }:
    elemType:
    around (unique { inherit message; }) elemType [ ] {
      name = "unique";
      inherit (elemType) check description descriptionClass emptyValue;
      merge = lib.options.mergeUniqueOption { inherit message; inherit (elemType) merge; };
    };
  uniq = unique { message = ""; };

  functionTo =
    elemType:
    around functionTo elemType [ "<function body>" ] {
      name = "functionTo";
      description = "function that evaluates to a(n) ${phrase [ "noun" "composite" ] elemType}";
      check = lib.isFunction;
      merge =
        loc: definitions:
        lib.setFunctionArgs (
          argument:
          (mergeDefinitions (loc ++ [ "<function body>" ]) elemType (map (one: one // { value = one.value argument; }) definitions)).mergedValue
        ) (builtins.zipAttrsWith (_: all lib.id) (map lib.functionArgs (getValues definitions)));
    };

  either =
    left: right:
    let
      description =
        if left.descriptionClass or null == "nonRestrictiveClause" then
          "${left.description}, or ${phrase [ "noun" "conjunction" ] right}"
        else
          "${phrase [ "noun" "conjunction" ] left} or ${phrase [ "noun" "conjunction" "composite" ] right}";
    in
    mkOptionType {
      name = "either";
      inherit description;
      descriptionClass = "conjunction";
      check = value: left.check value || right.check value;
      nestedTypes = { inherit left right; };
      merge =
        loc: definitions:
        (lib.findFirst (type: all type.check (getValues definitions))
          (throw "A definition for option `${showOption loc}' is not of type `${description}' together with the others. Definition values:${showDefs definitions}")
          [ left right ]).merge loc definitions;
      functor = {
        name = "either";
        payload.elemType = [ left right ];
        type = payload: oneOf payload.elemType;
        binOp =
          a: b:
          let
            elemType = lib.zipListsWith mergeTypes a.elemType b.elemType;
          in
          if builtins.elem null elemType then null else { inherit elemType; };
      };
    };
  oneOf = choices: builtins.foldl' either (head choices) (builtins.tail choices);

  coercedTo =
    coercedType: convert: finalType:
    let
      converted = value: if coercedType.check value then convert value else value;
    in
    mkOptionType {
      name = "coercedTo";
      description = "${phrase [ "noun" ] finalType} or ${phrase [ "noun" ] coercedType} convertible to it";
      check = value: finalType.check (converted value);
      merge = loc: definitions: finalType.merge loc (map (one: one // { value = converted one.value; }) definitions);
      inherit (finalType) emptyValue getSubModules getSubOptions;
      substSubModules = modules: coercedTo coercedType convert (finalType.substSubModules modules);
      typeMerge = _: null;
      nestedTypes = { inherit coercedType finalType; };
    };

  # A set with exactly one of the given options.
  attrTag =
    tags:
    mkOptionType {
      name = "attrTag";
      description = "attribute-tagged union with choices: ${lib.concatMapStringsSep ", " lib.strings.escapeNixIdentifier (builtins.attrNames tags)}";
      descriptionClass = "noun";
      check = value: isAttrs value && builtins.length (builtins.attrNames value) == 1 && builtins.intersectAttrs tags value != { };
      nestedTypes = tags;
      getSubOptions = prefix: mapAttrs (tag: option: option // { loc = prefix ++ [ tag ]; }) tags;
      merge =
        loc: definitions:
        let
          chosen = byAttribute definitions;
          valueOf = tag: lib.modules.evalOptionValue (loc ++ [ tag ]) ({ type = types.unspecified; declarations = getFiles definitions; } // tags.${tag});
        in
        if builtins.length (builtins.attrNames chosen) > 1 then
          throw "The option `${showOption loc}` is defined both as ${lib.concatMapStringsSep " and " (tag: "`${tag}`") (builtins.attrNames chosen)}, in ${showFiles (getFiles definitions)}."
        else
          mapAttrs (tag: own: (valueOf tag own).value) chosen;
      functor = {
        name = "attrTag";
        payload = { inherit tags; };
        type = payload: attrTag payload.tags;
        binOp = a: b: {
          tags = a.tags // b.tags // mapAttrs (
            tag: option: a.tags.${tag} // option // { type = mergeTypes a.tags.${tag}.type option.type; }
          ) (builtins.intersectAttrs a.tags b.tags);
        };
      };
    };

  # Sets merge attribute by attribute, and everything else must agree.
  anything = mkOptionType {
    name = "anything";
    descriptionClass = "noun";
    merge =
      loc: definitions:
      let
        kindOf = value: if isAttrs value && lib.isStringLike value then "opaque" else builtins.typeOf value;
        kinds = lib.unique (map kindOf (getValues definitions));
      in
      if builtins.length kinds > 1 then
        throw "The option `${showOption loc}' has conflicting option types in ${showFiles (getFiles definitions)}"
      else if kinds == [ "set" ] then
        (attrsOf anything).merge loc definitions
      else if kinds == [ "lambda" ] then
        argument: anything.merge (loc ++ [ "<function body>" ]) (map (one: one // { value = one.value argument; }) definitions)
      else if kinds == [ "opaque" ] then
        lib.mergeOneOption loc definitions
      else
        lib.mergeEqualOption loc definitions;
  };

  json = nullOr (oneOf (with types; [ bool int float str path (attrsOf json) (listOf json) ])) // {
    description = "JSON value";
    descriptionClass = "noun";
  };
}
