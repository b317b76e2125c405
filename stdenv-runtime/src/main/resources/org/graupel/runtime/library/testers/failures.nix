# Testers that expect a build to fail.
pkgs:
let
  inherit (pkgs) lib stdenvNoCC;
  watcher = builtins.toFile "expect-failure.sh" (builtins.readFile ./expect-failure.sh);
in
{
  testBuildFailure =
    drv:
    let
      original = drv.drvAttrs;
      outputs = toString (original.outputs or [ "out" ]);
      args = [ watcher "${stdenvNoCC}/bin" outputs original.builder ] ++ original.args or [ ];
    in
    if drv ? overrideAttrs then
      drv.overrideAttrs { inherit args; realBuilder = stdenvNoCC.shell; }
    else
      derivation (
        original
        // {
          inherit args;
          builder = stdenvNoCC.shell;
          __impureHostDeps = stdenvNoCC.__impureHostDeps ++ original.__impureHostDeps or [ ];
          allowSubstitutes = false;
        }
      );

  testBuildFailure' = lib.makeOverridable (
    { drv, name ? "testBuildFailure-${drv.name}", expectedBuilderExitCode ? 1, expectedBuilderLogEntries ? [ ], script ? "" }:
    pkgs.runCommandLocal name
      {
        __structuredAttrs = true;
        inherit expectedBuilderExitCode script;
        expectedBuilderLogEntries = map lib.strings.toStoreString expectedBuilderLogEntries;
        failed = pkgs.testers.testBuildFailure drv;
      }
      ''
        status=$(<"$failed/testBuildFailure.exit")
        log=$(tr -d '\0' <"$failed/testBuildFailure.log")
        [[ $status == "$expectedBuilderExitCode" ]] ||
          _fail "the builder ended with exit code $status, but $expectedBuilderExitCode was expected"
        missing=0
        for entry in "''${expectedBuilderLogEntries[@]}"; do
          [[ $log == *"$entry"* ]] || _fail "the builder's log lacks ''${entry@Q}" || missing=1
        done
        ((missing == 0))
        runHook script
        touch "$out"
      ''
  );
}
