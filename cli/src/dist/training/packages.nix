# A made-up package set on the bundled library. The AOT cache keeps the profiles of the methods that
# turn hot here, so that a command's JVM compiles them without first measuring them.
{ size ? 1500 }:
let
  graupel = import <graupel> { overlays = [ overlay ]; };
  inherit (import <graupel> { }) lib;
  nameOf = n: "pkg-${toString n}";

  recipe = n: { stdenv, fetchurl, runCommand, withDocs ? lib.mod n 3 == 0, tools ? [ ], ... }@args:
    stdenv.mkDerivation (finalAttrs: {
      pname = nameOf n;
      version = lib.concatMapStringsSep "." toString [ (n / 100) (lib.mod n 100) 0 ];
      src = fetchurl {
        url = "mirror://training/${lib.versions.majorMinor finalAttrs.version}/${finalAttrs.pname}.tar.gz";
        sha256 = builtins.hashString "sha256" finalAttrs.pname;
      };
      patches = lib.optional (n < 50) ./commands;
      outputs = [ "out" ] ++ lib.optionals withDocs [ "dev" "doc" ];
      buildInputs = lib.unique (map (d: graupel.${nameOf d}) (lib.filter (d: d < n) [ (n / 2) (n / 3) (n / 7) ])) ++ tools;
      configureFlags = with lib; [ (enableFeature withDocs "docs") "--name=${toUpper finalAttrs.pname}" ]
        ++ mapAttrsToList (name: value: "-D${name}=${boolToString value}") (functionArgs (recipe n));
      __structuredAttrs = lib.mod n 11 == 0;
      doCheck = !withDocs -> lib.versionAtLeast finalAttrs.version "2.5" && !(args ? skip);
      postPatch = ''
        substituteInPlace Makefile --replace "/usr" ${placeholder "out"}
        ${lib.optionalString (lib.hasSuffix "7" finalAttrs.pname) "echo ${lib.escapeShellArg "it's \"odd\""}"}
      '';
      passthru.tests.version = runCommand "${finalAttrs.pname}-test" { } "${finalAttrs.finalPackage} > $out";
      meta = assert n >= 0; {
        description = lib.removePrefix "pkg-" finalAttrs.pname;
        license = lib.licenses.mit;
        platforms = lib.platforms.linux;
      };
    });

  overlay = final: _:
    lib.listToAttrs (lib.genList (n: lib.nameValuePair (nameOf n) (
      let package = final.callPackage (recipe n) { };
      in if lib.mod n 4 == 0 then package.overrideAttrs (old: { pname = old.pname + "-x"; }) else package
    )) size);

  # Merges definitions by priority, much as a system of modules does.
  merge = definitions:
    let
      ranked = map (d: if d._type or "" == "ranked" then d else { rank = 100; value = d; }) definitions;
      best = lib.foldl' lib.min 1000 (lib.catAttrs "rank" ranked);
      values = lib.concatMap (d: if d.rank == best then [ d.value ] else [ ]) ranked;
    in
    builtins.addErrorContext "while merging" (
      if lib.all lib.isAttrs values then lib.zipAttrsWith (_: merge) values
      else if lib.any lib.isList values then lib.sort (a: b: a < b) (lib.concatLists values)
      else lib.last values
    );
  settings = n: {
    ${nameOf (n / 3)} = removeAttrs {
      port = { _type = "ranked"; rank = n; value = n * 2 - 1; };
      after = lib.splitString "-" (nameOf n);
      unit = builtins.match "([a-z]+)-([0-9]+)" (nameOf n) != null;
      closure = lib.length (builtins.genericClosure {
        startSet = [ { key = nameOf n; inherit n; } ];
        operator = { n, ... }: [ { key = nameOf (n / 2); n = n / 2; } ];
      });
      unused = throw "unused";
    } [ "unused" ] // lib.optionalAttrs (lib.elem (lib.mod n 5) [ 1 2 ]) { extra.path = toString ./. + "/${toString n}"; };
  };
in
{
  packages = lib.genAttrs (lib.genList nameOf size) (name: graupel.${name}.drvPath);
  system = builtins.stringLength (builtins.toJSON (merge (lib.genList settings (size * 6))));
  # Large sets are lazy and layered, and long literals have nodes of their own.
  large =
    let
      names = lib.genList nameOf 200;
      literal = import ./large.nix;
      layered = lib.foldl' (set: n: set // literal n // { inherit n; }) { } (lib.genList lib.id (size / 30 + 2));
    in
    [ (builtins.intersectAttrs { pkg-1 = 0; } layered) (removeAttrs layered names) (builtins.unsafeGetAttrPos "n" layered) ];
  # Each is parsed anew, under a scope of its own.
  sources = lib.genList (n: lib.mapAttrsToList (file: _: lib.isFunction (scopedImport { ${nameOf n} = n; } (<graupel> + "/lib/${file}")))
    (builtins.readDir (<graupel> + "/lib"))) (size / 30);
}
