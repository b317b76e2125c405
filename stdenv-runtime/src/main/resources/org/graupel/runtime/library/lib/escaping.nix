# Functions that quote text for other languages.
lib:
let
  inherit (builtins) match replaceStrings;
  characters = lib.stringToCharacters;
  hex = code: lib.fixedWidthString 2 "0" (lib.toHexString code);
  fromCode = code: builtins.fromJSON ''"\u${lib.fixedWidthString 4 "0" (lib.toHexString code)}"'';

  # Nix cannot write a byte above 127, but can cut one out of a character's UTF-8.
  byte =
    code:
    if code < 128 then fromCode code
    else if code < 192 then builtins.substring 1 1 (fromCode code)
    else if code < 224 then builtins.substring 0 1 (fromCode ((code - 192) * 64))
    else if code < 240 then builtins.substring 0 1 (fromCode (lib.max 2048 ((code - 224) * 4096)))
    else builtins.substring 0 1 (fromTOML ''c = "\U${lib.fixedWidthString 8 "0" (lib.toHexString (lib.max 65536 ((code - 240) * 262144)))}"'').c;
  codes = lib.genAttrs' (lib.range 1 191 ++ lib.range 194 244) (code: lib.nameValuePair (byte code) code);

  keywords = [ "assert" "else" "if" "in" "inherit" "let" "or" "rec" "then" "with" ];
in
rec {
  charToInt = character: codes.${character};
  escape = special: replaceStrings special (map (character: "\\${character}") special);
  escapeC = special: replaceStrings special (map (character: "\\x${lib.toLower (hex (charToInt character))}") special);
  escapeRegex = escape (characters "\\[{()^$?*+|.");
  escapeXML = replaceStrings [ "&" "<" ">" "\"" "'" ] [ "&amp;" "&lt;" "&gt;" "&quot;" "&apos;" ];
  escapeURL =
    let
      reserved = builtins.filter (character: match "[A-Za-z0-9._~-]" character == null) (builtins.attrNames codes);
    in
    replaceStrings reserved (map (character: "%${hex codes.${character}}") reserved);
  escapeNixString = string: escape [ "$" ] (builtins.toJSON string);
  escapeNixIdentifier =
    name: if match "[A-Za-z_][A-Za-z0-9_'-]*" name != null && !builtins.elem name keywords then name else escapeNixString name;

  escapeShellArg =
    value:
    let
      word = toString value;
    in
    if match "[[:alnum:],._+:@%/-]+" word != null then word else "'${replaceStrings [ "'" ] [ "'\\''" ] word}'";
  escapeShellArgs = lib.concatMapStringsSep " " escapeShellArg;

  isValidPosixName = name: match "[A-Za-z_][A-Za-z0-9_]*" name != null;
  toShellVar =
    name: value:
    if !isValidPosixName name then
      throw "toShellVar: '${name}' is not the name of a shell variable"
    else if builtins.isList value then
      "declare -a ${name}=(${escapeShellArgs value})"
    else if builtins.isAttrs value && !lib.isStringLike value then
      "declare -A ${name}=(${lib.concatMapAttrsStringSep " " (key: item: "[${escapeShellArg key}]=${escapeShellArg item}") value})"
    else
      "${name}=${escapeShellArg value}";
  toShellVars = lib.concatMapAttrsStringSep "\n" toShellVar;
}
