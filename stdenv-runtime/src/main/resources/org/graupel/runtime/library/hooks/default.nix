# Packages that add functions or phases to the builds that depend on them.
pkgs:
let
  text = file: builtins.toFile (baseNameOf file) (builtins.readFile file);
  hook = name: inputs: file: pkgs.makeSetupHook { inherit name; propagatedBuildInputs = inputs; } (text file);
in
{
  makeSetupHook =
    { name ? "hook", substitutions ? { }, ... }@attrs:
    script:
    pkgs.runCommand name (removeAttrs attrs [ "name" "substitutions" ]) ''
      mkdir -p "$out/nix-support"
      substitute ${pkgs.lib.escapeShellArg "${script}"} "$out/nix-support/setup-hook" --subst-var out ${
        pkgs.lib.escapeShellArgs (
          builtins.concatMap (key: [ "--subst-var-by" key (pkgs.lib.strings.toStoreString substitutions.${key}) ]) (
            builtins.attrNames substitutions
          )
        )
      }
      recordPropagatedDependencies
    '';

  # The standard environment has these functions already; packages written for Nixpkgs still ask for them.
  makeWrapper = hook "make-wrapper-hook" [ ] ../stdenv/setup/wrappers.sh;
  makeShellWrapper = pkgs.makeWrapper;
  makeBinaryWrapper = pkgs.makeWrapper;

  autoreconfHook = hook "autoreconf-hook" [ pkgs.autoconf pkgs.automake pkgs.libtool pkgs.gnum4 ] ./autoreconf.sh;
  installShellFiles = hook "install-shell-files" [ ] ./install-shell-files.sh;
  versionCheckHook = hook "version-check-hook" [ ] ./version-check.sh;

  # Both builders show the host's certificates at this place to a build that has the network.
  cacert = pkgs.runCommand "cacert" { bundle = "/etc/ssl/certs/ca-certificates.crt"; } ''
    mkdir -p "$out/etc/ssl/certs" "$out/nix-support"
    ln -s "$bundle" "$out/etc/ssl/certs/ca-bundle.crt"
    echo "if [[ -f $bundle ]]; then export SSL_CERT_FILE=\''${SSL_CERT_FILE:-$bundle}; fi" >"$out/nix-support/setup-hook"
  '';
}
