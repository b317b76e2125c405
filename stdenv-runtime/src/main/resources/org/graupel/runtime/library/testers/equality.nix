# Testers that compare two things, and say in the log how they differ.
pkgs:
let
  inherit (pkgs) lib;
  inherit (lib.strings) toStoreString;

  show =
    value:
    if lib.isStringLike value then
      builtins.toJSON (builtins.unsafeDiscardStringContext (toStoreString value))
    else if builtins.isList value then
      "[ ${toString (map show value)} ]"
    else
      builtins.toJSON value;

  # Lines about the attributes that differ, and about the inputs that make them differ.
  explain =
    indent: a: b:
    let
      shown = drv: name: if drv.drvAttrs ? ${name} then show drv.drvAttrs.${name} else "(not set)";
      inputs = drv: name: builtins.filter (value: value ? drvAttrs) (lib.flatten (drv.drvAttrs.${name} or [ ]));
      describe =
        name:
        lib.optionals (shown a name != shown b name) (
          [ "${indent}The attribute '${name}' differs:" "${indent}  - ${shown a name}" "${indent}  + ${shown b name}" ]
          ++ lib.concatLists (
            lib.zipListsWith (x: y: lib.optionals (x.drvPath != y.drvPath) (explain "${indent}    " x y))
              (inputs a name) (inputs b name)
          )
        );
    in
    [ "${indent}- ${a.drvPath}" "${indent}+ ${b.drvPath}" ]
    ++ lib.optionals (a ? drvAttrs && b ? drvAttrs) (lib.concatMap describe (lib.attrNames (a.drvAttrs // b.drvAttrs)));
in
{
  testEqualDerivation =
    assertion: a: b:
    if a.drvPath == b.drvPath then
      pkgs.emptyFile
    else
      pkgs.runCommandLocal "equal-derivation-${a.name}"
        {
          inherit assertion;
          # Without its context, so that neither derivation is built.
          report = builtins.unsafeDiscardStringContext (lib.concatLines (explain "" a b));
          passAsFile = [ "report" ];
        }
        ''
          cat "$reportPath"
          _fail "the derivations differ: $assertion"
        '';

  testEqualContents =
    { assertion, expected, actual, postFailureMessage ? null, checkMetadata ? true }:
    pkgs.runCommandLocal "equal-contents-${lib.toLower assertion}"
      { inherit assertion expected actual postFailureMessage checkMetadata; }
      ''
        echo "Checking: $assertion"
        modes() { find -H "$1" -printf '%M /%P\n' | sort -k 2; }
        kind() { stat -L -c %F "$1" | sed 's/ empty//'; }
        equal=1
        if [[ $(kind "$expected") != "$(kind "$actual")" ]]; then
          echo "expected a $(kind "$expected"), but found a $(kind "$actual")"
          equal=
        elif ! diff -ru --no-dereference "$(realpath "$expected")" "$(realpath "$actual")"; then
          equal=
        elif [[ -n $checkMetadata ]]; then
          diff -u --label "modes in $expected" --label "modes in $actual" <(modes "$expected") <(modes "$actual") || equal=
        fi
        [[ -n $equal ]] ||
          _fail "Contents must be equal, but were not: $assertion''${postFailureMessage:+$'\n'$postFailureMessage}"
        touch "$out"
      '';

  testEqualArrayOrMap = lib.makeOverridable (
    { name, script, valuesArray ? null, valuesMap ? null, expectedArray ? null, expectedMap ? null }:
    let
      array = lib.mapNullable (map toStoreString);
      table = lib.mapNullable (lib.mapAttrs (_: toStoreString));
    in
    if expectedArray == null && expectedMap == null then
      throw "testEqualArrayOrMap: '${name}' needs 'expectedArray' or 'expectedMap'"
    else
      pkgs.runCommandLocal name {
        __structuredAttrs = true;
        inherit script;
        valuesArray = array valuesArray;
        valuesMap = table valuesMap;
        expectedArray = array expectedArray;
        expectedMap = table expectedMap;
        compared = lib.optional (expectedArray != null) "Array" ++ lib.optional (expectedMap != null) "Map";
      } (builtins.readFile ./equal-arrays.sh)
  );
}
