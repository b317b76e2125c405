# The tests of lib and of the package set that fail.
let
  lib = import <nixpkgs/lib>;
  pkgs = import <nixpkgs> { overlays = [ (final: _: { word = "a"; twice = final.word + final.word; }) ]; };
  fs = lib.fileset;
  is = expr: expected: { inherit expr expected; };
  throws = expr: is (builtins.tryEval (builtins.deepSeq expr expr)).success false;
  names = set: map (lib.path.removePrefix ./tree) (fs.toList set);
  copied = source: map (file: lib.removePrefix "${source}/" file) (lib.filesystem.listFilesRecursive "${source}");
  package = pkgs.callPackage ({ stdenv, word }: stdenv.mkDerivation (final: {
    pname = word;
    version = "1";
    outputs = [ "bin" "out" ];
    passthru.label = "v${final.version}";
  })) { };
in
lib.runTests {
  testOverlaysSeeTheFinalSet = is (pkgs.extend (_: old: { word = old.word + "b"; })).pkgs.twice "abab";
  testPackageOverrides = is (import <nixpkgs> { config.packageOverrides = old: { mine = old.jq; }; }).mine.name "jq";
  testOverridesStack = is ((package.overrideAttrs (_: old: { version = old.version + "1"; })).override { word = "z"; }).name "z-11";
  testFinalAttributes = is (package.overrideAttrs { version = "2"; }).out.label "v2";
  testOutputs = is [ package.outputName (lib.getLib package).outputName package.meta.outputsToInstall ] [ "bin" "out" [ "bin" ] ];
  testBrokenPackagesAreRefused = throws (package.overrideAttrs { meta.broken = true; }).drvPath;
  testOtherPlatformsAreRefused = throws (package.overrideAttrs { meta.platforms = lib.platforms.darwin; }).drvPath;
  testAListInEnvIsRefused = throws (package.overrideAttrs { env.A = [ ]; }).drvPath;
  testAnAbsentProgramWaitsToBeUsed = is (pkgs.hostPackage "no-such-program").name "no-such-program";
  testPlatform = is (with pkgs.stdenv; [ isLinux isDarwin hostPlatform.system cc.isGNU ]) [ true false builtins.currentSystem true ];
  testShellsMergeTheirInputs = is
    (with pkgs; let shell = mkShell { packages = [ jq ]; shellHook = "b"; inputsFrom = [ (mkShell { packages = [ git ]; shellHook = "a"; }) ]; };
      in [ (map lib.getName shell.nativeBuildInputs) shell.shellHook ])
    [ [ "jq" "git" ] "a\nb" ];
  testScopes = is ((lib.makeScope pkgs.newScope (self: { a = 1; b = self.callPackage ({ a, word }: [ a word ]) { }; })).overrideScope (_: _: { a = 2; })).b [ 2 "a" ];

  testRecursiveUpdate = is (lib.recursiveUpdate { a = { b = 1; c = 2; }; d.e = 1; } { a.b = 3; d = 4; }) { a = { b = 3; c = 2; }; d = 4; };
  testLists = is (with lib; [ (unique (flatten [ 1 [ 2 [ 1 ] ] ])) (sublist 1 9 (range 1 3)) (naturalSort [ "a10" "a9" ]) ]) [ [ 1 2 ] [ 2 3 ] [ "a9" "a10" ] ];
  testSplitting = is (lib.splitString "." ".a..b") [ "" "a" "" "b" ];
  testQuoting = is [ (lib.escapeShellArgs [ "a" "" "it's" ]) (lib.escapeURL "é /😀") ] [ "a '' 'it'\\''s'" "%C3%A9%20%2F%F0%9F%98%80" ];
  testNames = is (map lib.strings.sanitizeDerivationName [ "..a b/c" "" ]) [ "a-b-c" "unknown" ];
  testVersions = is [ (lib.versions.majorMinor "1.2.3") (lib.versionAtLeast "1.10" "1.9") ] [ "1.2" true ];
  testPaddedNumbersAreRefused = throws (lib.toInt "010");
  testINI = is (lib.generators.toINI { } { a.b = true; c.d = 1; }) "[a]\nb=true\n\n[c]\nd=1\n";

  testCleanSource = is (copied (lib.cleanSource ./tree)) [ "a.c" "doc/c.md" "sub/b.c" ];
  testFiltersStack = is (copied (lib.sourceFilesBySuffices (lib.cleanSource ./tree) [ ".c" ".o" ])) [ "a.c" "sub/b.c" ];
  testDifference = is (names (fs.difference ./tree (fs.unions [ ./tree/sub ./tree/a.o (fs.maybeMissing ./tree/z) ]))) [ "./a.c" "./doc/c.md" ];
  testIntersection = is (names (fs.intersection ./tree/sub (fs.fileFilter (file: file.hasExt "c") ./tree))) [ "./sub/b.c" ];
  testFromSource = is (names (fs.fromSource (lib.sourceByRegex ./tree [ "a\\..*" ".*b.c" ]))) [ "./a.c" "./a.o" ];
  testEmptyFoldersAreLeftOut = is (builtins.readDir (fs.toSource { root = ./tree; fileset = fs.fileFilter (file: file.hasExt "c") ./tree; })) { "a.c" = "regular"; sub = "directory"; };
  testFilesOutsideTheRootAreRefused = throws (fs.toSource { root = ./tree/sub; fileset = ./tree/a.c; }).outPath;
}
