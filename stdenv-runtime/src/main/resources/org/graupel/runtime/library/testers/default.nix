# Derivations that succeed only if something holds.
pkgs:
let
  inherit (pkgs) lib;

  eachFile = name: tool: src: command:
    pkgs.runCommandLocal name { inherit src; nativeBuildInputs = [ tool ]; } ''
      find -H "$src" -type f -print0 | sort -z | xargs -0 --no-run-if-empty ${command} || exit 1
      touch "$out"
    '';
in
{
  # Graupel adds this to the error for a name that the set lacks.
  __missingNameHint = "This is Graupel's bundled library. The real Nixpkgs (https://github.com/NixOS/nixpkgs) has more testers.";

  inherit (import ./failures.nix pkgs) testBuildFailure testBuildFailure';
  inherit (import ./equality.nix pkgs) testEqualArrayOrMap testEqualContents testEqualDerivation;
  lycheeLinkCheck = lib.makeOverridable (import ./lychee.nix pkgs);

  runNixOSTest = import ../machines pkgs;
  # The older interface: a function takes packages as its arguments, and the name is optional.
  nixosTest =
    test:
    let
      loaded = if builtins.isPath test then import test else test;
    in
    pkgs.testers.runNixOSTest {
      name = lib.mkDefault "unnamed";
      imports = [
        {
          _file = if builtins.isPath test then toString test else "the argument of nixosTest";
          imports = [ (if lib.isFunction loaded then loaded (builtins.intersectAttrs (lib.functionArgs loaded) pkgs) else loaded) ];
        }
      ];
    };

  testVersion =
    {
      package,
      command ? "${package.meta.mainProgram or (lib.getName package)} --version",
      version ? package.version,
    }:
    pkgs.runCommandLocal "${package.name}-test-version" { inherit command version; nativeBuildInputs = [ package ]; } ''
      status=0
      said=$(eval "$command" 2>&1) || status=$?
      printf '%s\n' "$said"
      ((status == 0)) || _fail "'$command' returned a non-zero exit code, $status"
      # A version in a store path does not count.
      sed "s|$NIX_STORE/[^/[:space:]]*||g" <<<"$said" >said
      grep -qFw -- "$version" said || _fail "version string '$version' not found in the output of '$command'"
      touch "$out"
    '';

  hasPkgConfigModules =
    {
      package,
      moduleNames ? package.meta.pkgConfigModules,
      testName ? "check-pkg-config-${lib.concatStringsSep "-" moduleNames}",
      version ? package.version or null,
      versionCheck ? false,
    }:
    pkgs.runCommandLocal testName
      {
        inherit moduleNames;
        expectedVersion = if versionCheck then version else null;
        nativeBuildInputs = [ pkgs.pkg-config ];
        buildInputs = [ package ];
      }
      ''
        for module in $moduleNames; do
          # A module that the host has must not pass for the package's.
          folder=$(pkg-config --variable=pcfiledir -- "$module") || folder=
          [[ $folder == ${if package ? fingerprint then "/" else ''"$NIX_STORE"/''}* ]] ||
            _fail "pkg-config module '$module' was not found in $buildInputs"
          found=$(pkg-config --modversion -- "$module")
          [[ $found == "''${expectedVersion-$found}" ]] ||
            _fail "pkg-config module '$module' has version $found, not $expectedVersion"
          echo "pkg-config module '$module' has version $found"
        done
        touch "$out"
      '';

  shellcheck =
    { name ? null, src }:
    eachFile (if name == null then "run-shellcheck" else "shellcheck-${name}") pkgs.shellcheck src
      ''shellcheck --source-path="$src"'';

  shfmt =
    { name, src, indent ? 2 }:
    eachFile "shfmt-${name}" pkgs.shfmt src "shfmt --diff --indent ${lib.escapeShellArg indent}";

  invalidateFetcherByDrvHash =
    fetcher: attrs:
    let
      plain = fetcher attrs;
      salt = builtins.substring 0 12 (baseNameOf (builtins.unsafeDiscardStringContext plain.drvPath));
    in
    fetcher (attrs // { name = "${attrs.name or "source"}-salted-${salt}"; });

  runCommand = pkgs.testers.invalidateFetcherByDrvHash (
    {
      name,
      script,
      stdenv ? pkgs.stdenvNoCC,
      # That of an empty file.
      hash ? "sha256-d6xi4mKdjkX2JFicDIv5niSzpyI0m/Hnm8GGAIU04kY=",
      ...
    }@attrs:
    pkgs.runCommandWith {
      inherit name stdenv;
      derivationArgs = {
        outputHash = hash;
        outputHashMode = "recursive";
      }
      // removeAttrs attrs [ "name" "script" "stdenv" "hash" ];
    } script
  );
}
