# Functions that join, cut and search strings.
lib:
let
  inherit (builtins) filter genList head isList;

  # A path would be copied to the store first, which no caller means.
  text = function: value: if isPath value then throw "lib.${function}: the path ${toString value} is given where a string is expected" else value;

  inherit (builtins) isPath;
in
rec {
  inherit (builtins)
    concatStringsSep fromJSON isPath isString match replaceStrings split storeDir stringLength substring toJSON
    typeOf unsafeDiscardStringContext;

  join = concatStringsSep;
  concatStrings = concatStringsSep "";
  concatMapStrings = concatMapStringsSep "";
  concatImapStrings = concatImapStringsSep "";
  concatMapStringsSep = separator: f: items: concatStringsSep separator (map f items);
  concatImapStringsSep = separator: f: items: concatStringsSep separator (lib.imap1 f items);
  concatMapAttrsStringSep = separator: f: set: concatStringsSep separator (lib.mapAttrsToList f set);
  concatLines = concatMapStrings (line: "${line}\n");
  intersperse = separator: items: lib.drop 1 (builtins.concatMap (item: [ separator item ]) items);
  optionalString = condition: string: if condition then string else "";
  replicate = times: string: concatStrings (genList (_: string) times);
  replaceString = old: new: replaceStrings [ old ] [ new ];
  addContextFrom = source: string: substring 0 0 source + string;

  makeSearchPath = folder: paths: concatMapStringsSep ":" (path: "${path}/${folder}") (filter (path: path != null) paths);
  makeSearchPathOutput = output: folder: packages: makeSearchPath folder (map (lib.getOutput output) packages);
  makeBinPath = makeSearchPathOutput "bin" "bin";
  makeLibraryPath = makeSearchPathOutput "lib" "lib";
  makeIncludePath = makeSearchPathOutput "dev" "include";
  normalizePath = path: addContextFrom path (concatMapStrings (part: if isList part then "/" else part) (split "/+" path));

  hasPrefix = prefix: string: substring 0 (stringLength (text "hasPrefix" prefix)) string == prefix;
  hasSuffix =
    suffix: string:
    let
      start = stringLength string - stringLength (text "hasSuffix" suffix);
    in
    start >= 0 && substring start (-1) string == suffix;
  hasInfix = infix: string: infix == "" || replaceString (text "hasInfix" infix) "" "${string}" != "${string}";
  removePrefix = prefix: string: if hasPrefix prefix string then substring (stringLength prefix) (-1) string else string;
  removeSuffix =
    suffix: string: if hasSuffix suffix string then substring 0 (stringLength string - stringLength suffix) string else string;

  stringToCharacters = string: genList (index: substring index 1 string) (stringLength string);
  stringAsChars = f: string: concatMapStrings f (stringToCharacters string);
  splitString =
    separator: string:
    map (addContextFrom (toString string)) (filter isString (split (lib.escapeRegex (toString separator)) (toString string)));

  trim = trimWith { start = true; end = true; };
  trimWith =
    { start ? false, end ? false }:
    string:
    let
      parts = match "([ \t\r\n]*)(.*[^ \t\r\n])([ \t\r\n]*)" string;
      kept = optionalString (!start) (head parts) + builtins.elemAt parts 1 + optionalString (!end) (lib.last parts);
    in
    if parts != null then addContextFrom string kept else optionalString (!start && !end) string;

  lowerChars = stringToCharacters "abcdefghijklmnopqrstuvwxyz";
  upperChars = stringToCharacters "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  toLower = replaceStrings upperChars lowerChars;
  toUpper = replaceStrings lowerChars upperChars;
  toSentenceCase = string: toUpper (substring 0 1 string) + toLower (substring 1 (-1) string);

  fixedWidthString =
    width: filler: string:
    if stringLength string > width then
      throw "fixedWidthString: '${string}' is longer than ${toString width}"
    else
      replicate ((width - stringLength string) / stringLength filler) filler + string;
  fixedWidthNumber = width: number: fixedWidthString width "0" (toString number);
  floatToString = toString;

  toIntBase10 =
    string:
    let
      parts = match "[[:space:]]*(-?)0*([1-9][0-9]*|0)[[:space:]]*" string;
    in
    if parts == null then throw "toInt: cannot convert ${toJSON string} to an integer" else fromJSON (concatStrings parts);
  toInt =
    string:
    if match "[[:space:]]*-?0[0-9]+[[:space:]]*" string != null then
      throw "toInt: ${toJSON string} may be octal or padded with zeros; use toIntBase10"
    else
      toIntBase10 string;

  isStringLike = value: isString value || isPath value || value ? outPath || value ? __toString;
  isConvertibleWithToString =
    value:
    isStringLike value
    || builtins.elem (typeOf value) [ "null" "int" "float" "bool" ]
    || isList value && builtins.all isConvertibleWithToString value;
  isStorePath =
    value: isStringLike value && match "${lib.escapeRegex storeDir}/[^/]+|/[0-9a-z]{52}" (toString value) != null;

  # Like toString, but a path is copied to the store, as it is when given to a derivation.
  toStoreString = value: if isPath value then "${value}" else toString value;

  fileContents = file: removeSuffix "\n" (builtins.readFile file);
}
