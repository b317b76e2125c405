# Names and versions of packages, and flags for their build systems.
lib: rec {
  inherit (builtins) compareVersions parseDrvName;

  versionOlder = a: b: compareVersions a b < 0;
  versionAtLeast = a: b: compareVersions a b >= 0;
  getName = package: package.pname or (parseDrvName (package.name or package)).name;
  getVersion = package: package.version or (parseDrvName (package.name or package)).version;
  nameFromURL = url: separator: builtins.head (lib.splitString separator (baseNameOf url));

  sanitizeDerivationName =
    name:
    let
      undotted = builtins.head (builtins.match "\\.*([^.].*|.{0})" (builtins.unsafeDiscardStringContext name));
      valid = lib.concatMapStrings (part: if builtins.isList part then "-" else part) (
        builtins.split "[^[:alnum:]+._?=-]+" undotted
      );
    in
    # A store path's name has 211 bytes, of which ".drv" takes four.
    if valid == "" then "unknown" else builtins.substring (lib.max 0 (builtins.stringLength valid - 207)) (-1) valid;

  enableFeature = flag: feature: "--${if flag then "enable" else "disable"}-${feature}";
  enableFeatureAs = flag: feature: value: enableFeature flag feature + lib.optionalString flag "=${value}";
  withFeature = flag: feature: "--${if flag then "with" else "without"}-${feature}";
  withFeatureAs = flag: feature: value: withFeature flag feature + lib.optionalString flag "=${value}";

  cmakeOptionType = type: name: value: "-D${name}:${lib.toUpper type}=${value}";
  cmakeFeature = cmakeOptionType "string";
  cmakeBool = name: flag: cmakeOptionType "bool" name (if flag then "TRUE" else "FALSE");
  mesonOption = name: value: "-D${name}=${value}";
  mesonBool = name: flag: mesonOption name (lib.boolToString flag);
  mesonEnable = name: flag: mesonOption name (if flag then "enabled" else "disabled");
}
