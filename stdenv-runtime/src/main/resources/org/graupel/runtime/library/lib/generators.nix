# Writes values in the formats of configuration files.
lib:
let
  inherit (builtins) isList typeOf;
in
rec {
  toJSON = { }: builtins.toJSON;
  toYAML = toJSON;

  mkValueStringDefault =
    { }:
    value:
    if lib.isStringLike value || builtins.isInt value || builtins.isFloat value then
      toString value
    else if value == null || builtins.isBool value then
      builtins.toJSON value
    else
      abort "generators.mkValueStringDefault: a ${typeOf value} cannot be written as a value";

  mkKeyValueDefault =
    { mkValueString ? mkValueStringDefault { } }:
    separator: key: value:
    lib.escape [ separator ] key + separator + mkValueString value;

  toKeyValue =
    { mkKeyValue ? mkKeyValueDefault { } "=", listsAsDuplicateKeys ? false, indent ? "" }:
    lib.concatMapAttrsStringSep "" (
      key: value:
      lib.concatMapStrings (item: "${indent}${mkKeyValue key item}\n") (
        if listsAsDuplicateKeys then lib.toList value else [ value ]
      )
    );

  toINI =
    { mkSectionName ? lib.escape [ "[" "]" ], ... }@options:
    lib.concatMapAttrsStringSep "\n" (
      name: section: "[${mkSectionName name}]\n" + toKeyValue (removeAttrs options [ "mkSectionName" ]) section
    );

  toINIWithGlobalSection =
    options:
    { globalSection, sections ? { } }:
    lib.optionalString (globalSection != { }) (toKeyValue (removeAttrs options [ "mkSectionName" ]) globalSection + "\n")
    + toINI options sections;

  toPretty =
    { allowPrettyValues ? false, multiline ? true, indent ? "" }:
    let
      show =
        margin: value:
        let
          inner = show "${margin}  ";
          gap = extra: if multiline then "\n${margin}${extra}" else " ";
          block = open: close: items: if items == [ ] then "${open} ${close}" else open + lib.concatMapStrings (item: gap "  " + item) items + gap "" + close;
          lines = lib.splitString "\n" (lib.replaceStrings [ "''" "\${" ] [ "'''" "''\${" ] value);
          arguments = lib.mapAttrsToList (name: optional: name + lib.optionalString optional "?") (lib.functionArgs value);
        in
        if builtins.isString value then
          if multiline && builtins.length lines > 1 then
            "''" + lib.concatMapStrings (line: gap "  " + line) (lib.init lines)
            + (if lib.last lines == "" then gap "" else gap "  " + lib.last lines) + "''"
          else
            ''"${lib.replaceStrings [ "\\" "\"" "\${" "\n" ] [ "\\\\" "\\\"" "\\\${" "\\n" ] value}"''
        else if builtins.isPath value then
          toString value
        else if isList value then
          block "[" "]" (map inner value)
        else if lib.isFunction value then
          if arguments == [ ] then "<function>" else "<function, args: {${lib.concatStringsSep ", " arguments}}>"
        else if !builtins.isAttrs value then
          builtins.toJSON value
        else if allowPrettyValues && value ? __pretty && value ? val then
          value.__pretty value.val
        else if lib.isDerivation value then
          "<derivation ${value.name or "???"}>"
        else
          block "{" "}" (lib.mapAttrsToList (name: item: "${lib.strings.escapeNixIdentifier name} = ${inner item};") value);
    in
    show indent;
}
