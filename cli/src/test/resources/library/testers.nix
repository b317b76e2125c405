# Each tester where it should pass, and where it should fail.
with import <nixpkgs> { };
let
  inherit (import ./fixtures.nix) answer fails;

  tool = (writeShellScriptBin "tool" "echo \"this is tool 0.4.2 ($1)\"").overrideAttrs { version = "0.4.2"; };
  giveUp = runCommand "give-up" { } "echo half >$out; echo giving up; exit 3";
  rewritten = runCommand "rewritten" { nativeBuildInputs = [ gnused ]; } "echo one two | sed s/two/three/ >$out";

  bells = attrs: testers.testEqualArrayOrMap ({
    name = "bells";
    valuesArray = [ "a bell" ];
    valuesMap.first = "x";
    expectedArray = [ "a bell" "another" ];
    expectedMap = { first = "x"; second = 2; };
    script = ''
      nixLog "adding one"
      actualArray=("''${valuesArray[@]}" another)
      actualMap=([first]=''${valuesMap[first]} [second]=2)
    '';
  } // attrs);

  scripts = lib.fileset.toSource { root = ./.; fileset = lib.fileset.unions [ ./tidy.bash ]; };
  untidy = writeText "untidy.sh" "#!/bin/sh\nif true; then\necho $1\nfi\n";

  # It stands in for lychee, and takes each line of index.html for a link.
  lychee = writeShellScriptBin "lychee" ''
    site=''${!#}
    while [[ $1 != --config ]]; do shift; done
    [[ $3 == --offline ]] && grep -q '^include_verbatim = true$' "$2" && grep -qF '"https://a\\.test file:///nix/store/' "$2" || exit 9
    while read -r link; do [[ -e $site/$link ]] || { echo "broken: $link"; exit 1; }; done <"$site/index.html"
  '';
  links = link: testers.lycheeLinkCheck {
    inherit lychee;
    site = writeTextDir "index.html" "${link}\n";
    remap."https://a\\.test" = emptyDirectory;
    extraConfig.include_verbatim = true;
  };
  using = input: runCommand "user" { buildInputs = [ input ]; } "false";
  withCode = expectedBuilderExitCode: test: test.override { inherit expectedBuilderExitCode; };
in
{
  version = testers.testVersion { package = tool; };
  versionByCommand = testers.testVersion { package = tool; command = "tool -V"; version = "tool 0.4.2 (-V)"; };
  versionOfTheHost = testers.testVersion { package = gnused; };
  versionIsAWholeWord = fails "not found" (testers.testVersion { package = tool; version = "0.4.21"; });
  versionNeedsSuccess = fails "non-zero" (testers.testVersion { package = tool; command = "tool; false"; });

  modules = answer.tests.modules;
  modulesByName = testers.hasPkgConfigModules { package = answer; moduleNames = [ "answer" ]; versionCheck = true; };
  moduleAbsent = fails "'question' was not found" (testers.hasPkgConfigModules { package = answer; moduleNames = [ "question" ]; });

  failure = runCommand "failure" { failed = testers.testBuildFailure giveUp; } ''
    grep half $failed/result
    grep 'giving up' $failed/testBuildFailure.log
    [[ $(<$failed/testBuildFailure.exit) == 3 ]]
    touch $out
  '';
  failureChecked = testers.testBuildFailure' {
    drv = giveUp;
    expectedBuilderExitCode = 3;
    expectedBuilderLogEntries = [ "giving up" ];
    script = ''grep half "$failed/result"'';
  };
  failureOfASuccess = fails "did not fail" (testers.testBuildFailure rewritten);
  failureWithAnotherCode = fails "exit code 3, but 1" (testers.testBuildFailure' { drv = giveUp; });
  failureWithAnotherLog = fails "lacks 'giving*'" (withCode 3 (fails "giving*" giveUp));
  failureWithAFailingScript = fails "checked" (
    testers.testBuildFailure' { drv = giveUp; expectedBuilderExitCode = 3; script = "echo checked; false; true"; }
  );

  contents = testers.testEqualContents { assertion = "sed replaces"; expected = writeText "e" "one three\n"; actual = rewritten; };
  contentsDiffer = fails "+one three" (testers.testEqualContents { assertion = "text"; expected = writeText "e" "one\n"; actual = rewritten; });
  modesDiffer = fails "must be equal" (testers.testEqualContents { assertion = "mode"; expected = writeScript "e" "one three\n"; actual = rewritten; });

  arrays = bells { };
  arraysDiffer = fails "actualArray[1] is 'another', but should be absent" (bells { expectedArray = [ "a bell" ]; });
  mapsDiffer = fails "actualMap lacks [third]" (bells { expectedMap.third = ""; });

  derivations = testers.testEqualDerivation "meta is no input" answer (answer.overrideAttrs { meta.description = "a"; });
  derivationsDiffer = fails "'doCheck' differs" (
    testers.testEqualDerivation "checks change nothing" (using tool) (using (tool.overrideAttrs (_: { doCheck = true; })))
  );

  shellcheckFile = testers.shellcheck { name = "file"; src = ./tidy.bash; };
  shellcheckFolder = testers.shellcheck { src = scripts; };
  shellcheckFinds = fails "SC2086" (testers.shellcheck { name = "untidy"; src = untidy; });
  shfmtFile = testers.shfmt { name = "file"; src = ./tidy.bash; };
  shfmtFolder = testers.shfmt { name = "folder"; src = scripts; };
  shfmtFinds = fails "+\techo" (testers.shfmt { name = "tabs"; src = ./tidy.bash; indent = 0; });

  linksHold = links "index.html";
  linkBroken = fails "broken: gone.html" (links "gone.html");
}
