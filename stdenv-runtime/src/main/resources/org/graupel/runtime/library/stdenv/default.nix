# The standard environment: a derivation with the file `setup` and the standard tools, and mkDerivation.
{ system, host, config }:
cc:
let
  hasCC = cc != null;
  catalogue = import ../host/catalogue.nix;
  platform = import ../lib/platform.nix system;

  # Read as text, so that the hash does not depend on how the library's own files are stored.
  join = name: files: builtins.toFile name (builtins.concatStringsSep "\n" (map builtins.readFile files));

  packages = [
    "bash" "bzip2" "coreutils" "diffutils" "file" "findutils" "gawk" "gnugrep" "gnumake" "gnupatch"
    "gnused" "gnutar" "gzip" "xz"
  ]
  ++ (if hasCC then [ "gcc" ] else [ ]);

  stdenv =
    derivation {
      name = if hasCC then "stdenv-host" else "stdenv-host-no-cc";
      inherit system;
      builder = host.shell;
      args = [ "-e" (join "install.sh" [ ./install.sh ]) ];
      setup = join "setup.sh" [
        ./setup/attributes.sh
        ./setup/hooks.sh
        ./setup/substitute.sh
        ./setup/wrappers.sh
        ./setup/shebangs.sh
        ./setup/outputs.sh
        ./setup/unpack.sh
        ./setup/make.sh
        ./setup/fixup.sh
        ./setup/phases.sh
        ./setup/inputs.sh
        ./setup/environment.sh
      ];
      compilerWrapper = if hasCC then join "compiler-wrapper.sh" [ ../host/compiler-wrapper.sh ] else "";
      tools = builtins.concatMap (name: catalogue.${name}.programs) packages;
      PATH = builtins.concatStringsSep ":" host.systemFolders;
      hostCompiler = if hasCC then host.compilerFingerprint else "";
      hostTools = host.toolsFingerprint;
      __impureHostDeps = host.deps;
      preferLocalBuild = true;
      allowSubstitutes = false;
    }
    // {
      inherit cc hasCC;
      inherit (host) shell;
      inherit (platform) is32bit is64bit isAarch32 isAarch64 isBigEndian isDarwin isFreeBSD isi686 isLinux isx86_64;
      buildPlatform = platform;
      hostPlatform = platform;
      targetPlatform = platform;
      shellDryRun = "${host.shell} -n -O extglob";
      mkDerivation = import ./make-package.nix {
        inherit config platform;
        derivationOf = import ./make-derivation.nix { inherit system host stdenv; };
      };
    };
in
stdenv
