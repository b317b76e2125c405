# The package set before any overlay. Each file is read only when one of its names is used.
{ system, config, overlays, withOverlays }:
pkgs:
let
  host = import ./host.nix;
  hostPackages = import ./host/package.nix { inherit pkgs host; };
  makeStdenv = import ./stdenv { inherit system host config; };

  lacking = builtins.listToAttrs (
    map (name: { inherit name; value = import ./lacks.nix "'${name}'"; }) [
      "autoPatchelfHook" "buildDotnetModule" "buildFHSEnv" "buildGoModule" "buildNpmPackage"
      "bundlerEnv" "clangStdenv" "darwin" "dockerTools" "fetchpatch" "formats" "glibc"
      "haskell" "haskellPackages" "linuxPackages" "llvmPackages" "nixos" "nixosTests"
      "nodePackages" "ocamlPackages" "perlPackages" "pkgsCross" "pkgsMusl" "pkgsStatic"
      "python3Packages" "pythonPackages" "qt6" "rubyPackages" "rustPlatform" "texlive"
      "vmTools" "writers" "xorg"
    ]
  );
in
lacking
// builtins.mapAttrs (name: _: hostPackages.known name) (import ./host/catalogue.nix)
// {
  # Graupel adds this to the error for a name that the set lacks.
  __missingNameHint = "This is Graupel's bundled library, which has few of the names of the real Nixpkgs (https://github.com/NixOS/nixpkgs). Use that, or take any program of the host with 'hostPackage \"NAME\"'.";

  inherit pkgs system config overlays;
  lib = import ./lib;
  path = ./.;
  buildPackages = pkgs;
  targetPackages = pkgs;
  pkgsBuildBuild = pkgs;
  pkgsBuildHost = pkgs;
  pkgsHostTarget = pkgs;
  inherit (pkgs.stdenvNoCC) buildPlatform hostPlatform targetPlatform;

  appendOverlays = withOverlays;
  extend = overlay: withOverlays [ overlay ];
  newScope = extra: pkgs.lib.callPackageWith (pkgs // extra);
  callPackage = pkgs.lib.callPackageWith pkgs;
  callPackages = pkgs.lib.callPackagesWith pkgs;
  inherit (pkgs.lib) hiPrio lowPrio recurseIntoAttrs;

  stdenv = makeStdenv (hostPackages.known "gcc");
  stdenvNoCC = makeStdenv null;
  gccStdenv = pkgs.stdenv;
  runtimeShell = host.shell;
  runtimeShellPackage = pkgs.bash;

  hostPackage = hostPackages.named;
  hostPackages = builtins.mapAttrs (name: _: hostPackages.named name) host.programs;

  mkShell = import ./builders/shell.nix pkgs.lib pkgs.stdenv;
  mkShellNoCC = import ./builders/shell.nix pkgs.lib pkgs.stdenvNoCC;
  testers = import ./testers pkgs;
  inherit (pkgs.testers) nixosTest;

  inherit (import ./builders/commands.nix pkgs)
    applyPatches emptyDirectory emptyFile replaceVars runCommand runCommandCC runCommandLocal
    runCommandNoCC runCommandWith substitute substituteAll writeCBin;
  inherit (import ./builders/text.nix pkgs)
    concatScript concatText concatTextFile writeScript writeScriptBin writeShellApplication
    writeShellScript writeShellScriptBin writeText writeTextDir writeTextFile;
  inherit (import ./builders/trees.nix pkgs) buildEnv linkFarm linkFarmFromDrvs symlinkJoin;
  inherit (import ./builders/fetchers.nix pkgs)
    fetchFromGitHub fetchFromGitLab fetchgit fetchurl fetchzip;
  inherit (import ./hooks pkgs)
    autoreconfHook cacert installShellFiles makeBinaryWrapper makeSetupHook makeShellWrapper
    makeWrapper versionCheckHook;
}
