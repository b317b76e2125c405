# Types that hold no other type.
lib:
let
  inherit (builtins) isAttrs isInt isString match;
  inherit (lib) mergeEqualOption mergeOneOption mkOptionType types;
  inherit (lib.options) getValues;

  noun = name: description: check: more:
    mkOptionType ({ inherit name description check; descriptionClass = "noun"; merge = mergeEqualOption; } // more);
  restricted = type: name: description: check: types.addCheck type check // { inherit name description; };
  clause = type: name: description: check: restricted type name description check // { descriptionClass = "nonRestrictiveClause"; };

  # For a type with a parameter, which two declarations must agree on.
  agreeing = name: type: payload: { functor = { inherit name type payload; binOp = a: b: if a == b then a else null; }; };

  within = low: high: number: low <= number && number <= high;
  bounds = low: high: "between ${toString low} and ${toString high} (both inclusive)";
  bits = width: sign: low: high:
    restricted types.int "${sign}Int${toString width}" "${toString width} bit ${sign} integer; ${bounds low high}" (within low high);
in
rec {
  unspecified = noun "unspecified" "unspecified value" (_: true) { merge = lib.mergeDefaultOption; };
  raw = noun "raw" "raw value" (_: true) { merge = mergeOneOption; };

  bool = noun "bool" "boolean" builtins.isBool { };
  boolByOr = noun "boolByOr" "boolean (merged using or)" builtins.isBool { merge = _: definitions: builtins.elem true (getValues definitions); };

  int = noun "int" "signed integer" isInt { };
  ints = {
    between = low: high: restricted int "intBetween" "integer ${bounds low high}" (within low high);
    unsigned = clause int "unsignedInt" "unsigned integer, meaning >=0" (number: number >= 0);
    positive = clause int "positiveInt" "positive integer, meaning >0" (number: number > 0);
    u8 = bits 8 "unsigned" 0 255;
    u16 = bits 16 "unsigned" 0 65535;
    u32 = bits 32 "unsigned" 0 4294967295;
    s8 = bits 8 "signed" (-128) 127;
    s16 = bits 16 "signed" (-32768) 32767;
    s32 = bits 32 "signed" (-2147483648) 2147483647;
  };
  port = ints.u16;
  float = noun "float" "floating point number" builtins.isFloat { };
  number = types.either int float;
  numbers = {
    between = low: high: restricted number "numberBetween" "integer or floating point number ${bounds low high}" (within low high);
    nonnegative = clause number "numberNonnegative" "nonnegative integer or floating point number, meaning >=0" (value: value >= 0);
    positive = clause number "numberPositive" "positive integer or floating point number, meaning >0" (value: value > 0);
  };

  str = noun "str" "string" isString { };
  nonEmptyStr = noun "nonEmptyStr" "non-empty string" (value: isString value && match "[ \t\n]*" value == null) { };
  singleLineStr = noun "singleLineStr" "(optionally newline-terminated) single-line string" (strMatching "[^\n\r]*\n?").check {
    merge = loc: definitions: lib.removeSuffix "\n" (mergeEqualOption loc definitions);
  };
  strMatching =
    pattern:
    noun "strMatching ${lib.escapeNixString pattern}" "string matching the pattern ${pattern}" (
      value: isString value && match pattern value != null
    ) (agreeing "strMatching" strMatching pattern);
  separatedString =
    separator:
    noun "separatedString" "strings concatenated with ${builtins.toJSON separator}" isString (
      agreeing "separatedString" separatedString separator
      // { merge = _: definitions: lib.concatStringsSep separator (getValues definitions); }
    );
  lines = separatedString "\n";
  commas = separatedString ",";
  envVar = separatedString ":";
  passwdEntry = type: clause type "passwdEntry ${type.name}" "${type.description}, not containing newlines or colons" (
    value: match ".*[:\n].*" (toString value) == null
  );

  enum =
    values:
    let
      shown = lib.concatMapStringsSep ", " (
        value: if isString value then ''"${value}"'' else if isInt value || builtins.isBool value then builtins.toJSON value else "<${builtins.typeOf value}>"
      ) values;
      count = builtins.length values;
    in
    mkOptionType {
      name = "enum";
      description = if count == 0 then "impossible (empty enum)" else if count == 1 then "value ${shown} (singular enum)" else "one of ${shown}";
      descriptionClass = if count < 2 then "noun" else "conjunction";
      check = value: builtins.elem value values;
      merge = mergeEqualOption;
      functor = {
        name = "enum";
        payload = { inherit values; };
        type = payload: enum payload.values;
        binOp = a: b: { values = lib.unique (a.values ++ b.values); };
      };
    };

  attrs = mkOptionType {
    name = "attrs";
    description = "attribute set";
    check = isAttrs;
    merge = _: definitions: lib.mergeAttrsList (getValues definitions);
    emptyValue.value = { };
  };

  package = noun "package" "package" (value: lib.isDerivation value || lib.isStorePath value) {
    merge =
      loc: definitions:
      let
        value = mergeOneOption loc definitions;
        path = builtins.storePath value;
        asPackage = {
          type = "derivation";
          name = builtins.unsafeDiscardStringContext (builtins.substring 33 (-1) (baseNameOf path));
          outPath = path;
          outputs = [ "out" ];
          outputName = "out";
          out = asPackage;
        };
      in
      if builtins.isPath value || isString value && !builtins.hasContext value then asPackage else value;
  };
  shellPackage = package // { check = value: lib.isDerivation value && value ? shellPath; };

  pathWith =
    { inStore ? null, absolute ? null }:
    let
      fits = wanted: found: wanted == null || wanted == found;
      words =
        lib.optional (absolute != null) (if absolute then "absolute" else "relative")
        ++ [ "path" ]
        ++ lib.optional (inStore != null) (if inStore then "in the Nix store" else "not in the Nix store");
    in
    noun "path" (toString words) (
      value:
      lib.isStringLike value
      && fits absolute (lib.hasPrefix "/" (toString value))
      # A path value would be copied to the store.
      && !(builtins.isPath value && inStore == false)
      && fits inStore (match "${lib.escapeRegex builtins.storeDir}/[^./][^/]*(/.*)?" (toString value) != null)
    ) (agreeing "path" pathWith { inherit inStore absolute; });
  path = pathWith { absolute = true; };
  pathInStore = pathWith { inStore = true; };
  externalPath = pathWith { absolute = true; inStore = false; };
}
