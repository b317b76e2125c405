# Packages that check the standard environment from inside their builds.
with import <nixpkgs> { config = { }; overlays = [ ]; };
let
  inherit (import ./fixtures.nix) answer fails holds source;

  middle = stdenv.mkDerivation {
    name = "middle";
    propagatedBuildInputs = [ answer ];
    setupHook = writeText "hook.sh" ''
      sawInput() { seen+=" $(stripHash "$1")"; }
      addEnvHooks "$hostOffset" sawInput
      middleHome=@out@
    '';
    dontUnpack = true;
    installPhase = "mkdir $out";
  };

  everyPhase = stdenv.mkDerivation {
    name = "every-phase";
    src = source;
    doCheck = true;
    doInstallCheck = true;
    doDist = true;
    preHook = "note() { echo $1 >>/build/order; }";
    env = lib.genAttrs hooks (name: "note ${name}");
    prePhases = [ "firstPhase" ];
    firstPhase = "note first; patchPhase() { note function; runHook postPatch; }";
    postPhases = "lastPhase";
    lastPhase = "cp /build/order $out/order";
  };
  hooks = [
    "preUnpack" "postUnpack" "postPatch" "preConfigure" "postConfigure" "preBuild" "postBuild" "preCheck"
    "postCheck" "preInstall" "postInstall" "preFixup" "postFixup" "preInstallCheck" "postInstallCheck" "preDist"
    "postDist"
  ];

  linked = structured: stdenv.mkDerivation (final: {
    pname = "ask";
    version = "1";
    __structuredAttrs = structured;
    dontUnpack = true;
    strictDeps = true;
    nativeBuildInputs = [ pkg-config versionCheckHook ];
    buildInputs = [ middle null ];
    env.NIX_CFLAGS_COMPILE = "-DVERSION=${final.version}";
    buildPhase = ''
      printf '#include <answer.h>\n#include <stdio.h>\nint main() { printf("%%d:%%d", VERSION, answer()); }' >ask.c
      $CC -c ask.c $(pkg-config --cflags answer)
      $CC ask.o -lanswer -o ask
      [[ $middleHome == ${middle} && $seen == *answer-1-dev* ]]
    '';
    installPhase = "install -D ask $out/bin/ask";
    doInstallCheck = true;
    disallowedReferences = if structured then null else [ answer.dev ];
  });

  broken = attrs: stdenvNoCC.mkDerivation ({ name = "broken"; src = source; } // attrs);
in
{
  phasesRunInOrder = holds "order" ''
    [[ $(echo $(<${everyPhase}/order)) == "first preUnpack postUnpack function ${toString (lib.drop 2 hooks)}" ]]
    test -f ${everyPhase}/tarballs/answer.tar.gz -a -f ${everyPhase}/checked
  '';

  filesSpreadOverOutputs = holds "spread" ''
    test -f ${answer.dev}/include/answer.h -a -f ${answer.man}/share/man/man1/answer.1.gz
    test ! -e ${answer}/include -a -f ${answer}/lib/libanswer.so
  '';

  programsLinkAgainstPropagatedLibraries = holds "linked" ''
    [[ $(${linked false}/bin/ask) == 1:42 && $(${(linked true).overrideAttrs { version = "2"; }}/bin/ask) == 2:42 ]]
  '';

  onlyStandardToolsAreOnThePath = holds "path" ''
    type sed awk make tar xz
    if type -P git || type -P cc || type -P perl; then exit 1; fi
  '';

  hostProgramsArePackages = runCommand "host" { nativeBuildInputs = [ jq (hostPackage "perl") ]; } ''
    [[ $(jq -n '1 + 1') == 2 && $(perl -e 'print $ARGV[0]' 'a b') == 'a b' && ! -L ${jq}/bin/jq ]]
    touch $out
  '';

  substitutionIsLiteral = holds "substitute" ''
    printf 'a*b @name@ x\n\n' >f
    substituteInPlace f --replace-fail 'a*' '&\1' --subst-var name --replace-quiet absent y
    cmp f <(printf '&\\1b substitute x\n\n')
  '';

  wrappersChangeTheEnvironment = runCommand "wrap" { nativeBuildInputs = [ makeWrapper ]; } ''
    mkdir -p $out/bin
    printf '#!/usr/bin/env bash\necho "$A|$B|$C|''${D-unset}|$*"\n' >$out/bin/show
    chmod +x $out/bin/show
    patchShebangs $out
    [[ $(head -1 $out/bin/show) == '#!${runtimeShell}' ]]
    wrapProgram $out/bin/show --set A "it's \$x" --prefix B : '*' --suffix C : z --unset D --add-flags '-a -b' --append-flag 'y z'
    [[ $(B='p:*:q' C=c D=d $out/bin/show m) == "it's \$x|*:p:q|c:z|unset|-a -b m y z" ]]
  '';

  shellFilesAreInstalled = runCommand "files" { nativeBuildInputs = [ installShellFiles ]; } ''
    echo page >tool.1
    installManPage tool.1
    installShellCompletion --cmd tool --bash <(echo b) --zsh <(echo z)
    test -f $out/share/man/man1/tool.1 -a -f $out/share/zsh/site-functions/_tool
  '';

  aBuilderOfItsOwnMaySourceTheSetup = stdenvNoCC.mkDerivation {
    name = "own-builder";
    buildInputs = [ jq ];
    builder = writeText "builder.sh" "source $stdenv/setup; jq -n 1 >$out";
  };

  textsAreWritten = holds "texts" ''
    [[ $(<${writeTextDir "a/b" "c"}/a/b) == c && $(${writeShellScript "s" "echo $1"} x) == x ]]
    [[ $(<${concatText "both" [ (writeText "a" "1") (writeText "b" "2") ]}) == 12 ]]
    [[ $(<${replaceVars (writeText "t" "@a@ @b@") { a = "it's"; b = null; }}) == "it's @b@" ]]
    [[ $(${lib.getExe (writeShellApplication {
      name = "app";
      runtimeInputs = [ jq ];
      runtimeEnv.WORD = "a b";
      text = "jq -nr env.WORD";
    })}) == 'a b' ]]
  '';

  treesAreMerged =
    let
      a = writeTextDir "bin/a" "a";
      b = writeTextDir "bin/.b" "b";
      rival = writeTextDir "bin/a" "rival";
      doc = writeTextDir "share/doc/c" "c";
      joined = symlinkJoin { name = "joined"; paths = [ a b rival ]; postBuild = "touch $out/bin/new"; };
      env = buildEnv { name = "env"; paths = [ a b doc (lib.hiPrio rival) ]; pathsToLink = [ "/bin" ]; };
      whole = buildEnv { name = "whole"; paths = [ a b doc ]; };
    in
    holds "trees" ''
      [[ $(cat ${joined}/bin/{a,.b,new}) == ab && $(cat ${env}/bin/{a,.b}) == rivalb && ! -e ${env}/share ]]
      [[ $(cat ${whole}/{bin/a,bin/.b,share/doc/c}) == abc ]]
      [[ $(readlink ${linkFarm "farm" { "x/y z" = a; }}/x/'y z') == ${a} ]]
    '';

  aCollisionFails = fails "collision between" (
    buildEnv { name = "clash"; paths = [ (writeTextDir "a" "1") (writeTextDir "a" "2") ]; }
  );
  aSyntaxErrorFails = (fails "syntax error" (writeShellScript "bad" "if")).override { expectedBuilderExitCode = 2; };
  aMissingSourceFails = fails "should point to the source" (broken { src = null; });
  anUnmatchedPatternFails = fails "doesn't match" (broken { postPatch = "substituteInPlace answer.c --replace-fail x y"; });
  aFailureRunsItsHook = fails "cleaning up" (broken { buildPhase = "false | cat"; failureHook = "echo cleaning up"; });
}
