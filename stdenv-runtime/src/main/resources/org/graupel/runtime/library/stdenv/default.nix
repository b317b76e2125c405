# The standard environment: a derivation that holds the file `setup`, and mkDerivation.
{ system, host }:
{ withCompiler }:
let
  # Read as text, so that the hash does not depend on how the library's own files are stored.
  setup = builtins.toFile "setup.sh" (
    builtins.concatStringsSep "\n" (
      map builtins.readFile [
        ./setup/attributes.sh
        ./setup/environment.sh
        ./setup/unpack.sh
        ./setup/make.sh
        ./setup/phases.sh
      ]
    )
  );

  stdenv =
    derivation {
      name = if withCompiler then "stdenv-host" else "stdenv-host-no-cc";
      inherit system setup;
      builder = host.shell;
      args = [
        "-ec"
        ''
          mkdir "$out"
          printf "hostPath=%q\nhostShell=%q\nhostCompiler=%q\n" "$hostPath" "$hostShell" "$hostCompiler" >"$out/setup"
          cat "$setup" >>"$out/setup"
        ''
      ];
      PATH = host.path;
      hostPath = host.path;
      hostShell = host.shell;
      hostCompiler = if withCompiler then host.compilerFingerprint else "";
      hostTools = host.toolsFingerprint;
      __impureHostDeps = host.deps;
      preferLocalBuild = true;
      allowSubstitutes = false;
    }
    // {
      inherit (host) shell;
      hasCC = withCompiler;
      mkDerivation = import ./make-derivation.nix { inherit system host stdenv; };
    };
in
stdenv
